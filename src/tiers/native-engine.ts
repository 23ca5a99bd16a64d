// The engine that runs Java as generated machine code: a template interpreter, then L1 and L2. It knows no processor.
// It opens the code region, starts the ticker, and passes the runtime's events on to the tiers.
import { type Address, Region } from "../heap/layout.ts";
import { SpaceExhausted } from "../heap/spaces.ts";
import type { MachineCode, Obstacle } from "../host/machine-code.ts";
import type { Jit } from "../jit/code-builder.ts";
import { Directives } from "../jit/directives.ts";
import { EntryPoints } from "../jit/entry-points.ts";
import { Hierarchy } from "../jit/hierarchy.ts";
import type { Target } from "../jit/target.ts";
import { Ticker, type TickerWriter } from "../jit/ticker.ts";
import type { JniBackEnd } from "../jni/back-end.ts";
import { Jni } from "../jni/jni.ts";
import type { BackEnd } from "../l2/backend/back-end.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import type { CompiledCode, Engine, SavedEngine } from "../runtime/engine.ts";
import { CodeRange } from "../runtime/frames/layout.ts";
import { Message } from "../runtime/messages.ts";
import { compilesMethods } from "../runtime/options.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Thread } from "../runtime/threads/thread.ts";
import { Tiering } from "./tiering.ts";

/** A target with its back ends, for L2 and for calling C. `Target` itself cannot name the back ends, which lie on this floor. */
export interface NativeTarget extends Target {
  createL2BackEnd(): BackEnd;
  createJniBackEnd(): JniBackEnd;
}

/** A kind of processor on one system, as `vm/engines.ts` chooses it. */
export interface Processor {
  /** Code for `MachineCode.tryOut`, where the system needs it. */
  readonly selfTest: Uint8Array | undefined;
  readonly writeTicker: TickerWriter;
  /** The code region must be executable. With `saved`, the state from `Target.save`, the region holds a snapshot's code. */
  createTarget(vm: Runtime, ticker: Ticker, saved: unknown): NativeTarget;
}

/** A snapshot has code where compiled methods will go. */
const RELOCATOR_ROOM = 1024 * 1024;

const NO_EXECUTABLE_MEMORY: Obstacle = {
  cause: "the system refuses memory that is both writable and executable",
  cure: "Allow that for Node, as with SELinux's execmem or systemd's MemoryDenyWriteExecute=no",
};
const NO_THREAD: Obstacle = {
  cause: "the system refuses another thread",
  cure: "Raise the limit on processes, as with ulimit -u or a container's --pids-limit",
};

export class NativeEngine implements Engine, Jit {
  readonly description: string;
  readonly interpreterPc: Address;
  readonly entryPoints: EntryPoints;
  readonly hierarchy = new Hierarchy();
  readonly directives: Directives;
  readonly tiering: Tiering;
  /** Whether the next poll is for time that was spent in the runtime. */
  private isOverdue = false;

  /** Gives the obstacle where the system refuses to run generated code. `saved` is a snapshot's `SavedEngine.state`. */
  static create(vm: Runtime, host: MachineCode, processor: Processor, saved: unknown): NativeEngine | Obstacle {
    const failure = processor.selfTest && host.tryOut?.(processor.selfTest);
    if (failure !== undefined) return failure;
    // The code cache commits the rest of the region as it fills.
    if (!vm.arena.commit(Region.code, CodeRange.compiled + RELOCATOR_ROOM - Region.code))
      throw new SpaceExhausted("CodeCache");
    const base = host.addressOf(vm.arena.u8);
    const page = host.makeExecutable(base + Region.code, Region.heap - Region.code) ? host.allocatePage() : undefined;
    if (page === undefined) return NO_EXECUTABLE_MEMORY;
    const ticker = new Ticker(host, page, processor.writeTicker);
    if (!ticker.start()) {
      ticker.close();
      return NO_THREAD;
    }
    vm.arena.placeAt(base, (address, length) => host.zero(address, length));
    for (const [start, end] of vm.heap.spaces.bulkRanges) host.preferHugePages(base + start, end - start);
    try {
      return new NativeEngine(vm, host, ticker, processor.createTarget(vm, ticker, saved));
    } catch (error) {
      ticker.close();
      throw error;
    }
  }

  private constructor(
    readonly vm: Runtime,
    private readonly host: MachineCode,
    private readonly ticker: Ticker,
    readonly target: NativeTarget,
  ) {
    const { options } = vm;
    this.description = `${compilesMethods(options) ? options.mode : "interpreted"} mode`;
    this.interpreterPc = target.interpreter.resume;
    this.entryPoints = new EntryPoints(vm, target);
    this.directives = new Directives(options.compileCommands);
    this.tiering = new Tiering(this, () => target.createL2BackEnd());
  }

  run(thread: Thread): void {
    if (this.ticker.takeOverdue()) {
      this.isOverdue = true;
      thread.requestPoll();
    }
    this.target.enter(thread.block);
  }

  methodLinked(method: Method): void {
    this.entryPoints.link(method);
    this.tiering.versions.startCounting(method);
  }

  classDefined(klass: Klass): void {
    this.tiering.classDefined(klass);
  }

  classesUnloaded(classes: readonly Klass[], methods: readonly Method[]): void {
    this.tiering.classesUnloaded(classes, methods);
  }

  polled(thread: Thread): void {
    this.tiering.polled(thread, !this.isOverdue && !this.vm.heap.stressed);
    this.isOverdue = false;
  }

  threadEnded(): void {
    this.ticker.settle();
  }

  handle(thread: Thread, message: Message): undefined {
    const { vm, tiering } = this;
    if (message === Message.invocation_counter_overflow) tiering.calledOften(thread);
    else if (message === Message.backedge_counter_overflow) tiering.loopedOften(thread);
    else if (message === Message.deoptimize) tiering.deoptimize(thread);
    else if (message === Message.link_adapter) this.entryPoints.compiledEntry(vm.methodAt(thread.argument(message, 0)));
  }

  compiledCode(id: number): CompiledCode {
    return this.tiering.cache.codes[id] as CompiledCode;
  }

  clearPages(at: Address, length: number): void {
    this.host.clearPages(this.vm.arena.base + (at >>> 0), length);
  }

  save(methods: readonly Method[]): SavedEngine {
    return this.target.save(methods);
  }

  createNativeInterface(): Jni {
    return new Jni(this.vm, this.target.createJniBackEnd(), this.entryPoints);
  }

  close(): void {
    this.ticker.close();
  }
}
