import { Listing } from "../cpu/x86/listing.ts";
import { EngineGlobal } from "../cpu/x86/x64/globals.ts";
import { X64JniBackEnd } from "../cpu/x86/x64/jni/back-end.ts";
import { Machine, type SavedMachine } from "../cpu/x86/x64/machine.ts";
import { emitRelocator } from "../cpu/x86/x64/relocation.ts";
import { generateInterpreter, type Interpreter } from "../cpu/x86/x64/template/interpreter.ts";
import { Ticker } from "../cpu/x86/x64/ticker.ts";
import { type Address, Region } from "../heap/layout.ts";
import type { MachineCode, Obstacle } from "../host/machine-code.ts";
import type { Jit } from "../jit/code-builder.ts";
import { Directives } from "../jit/directives.ts";
import { EntryPoints } from "../jit/entry-points.ts";
import { Hierarchy } from "../jit/hierarchy.ts";
import { Jni } from "../jni/jni.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import type { CompiledCode, Engine, SavedEngine } from "../runtime/engine.ts";
import { CodeRange } from "../runtime/layout.ts";
import { Message } from "../runtime/messages.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Thread } from "../runtime/threads/thread.ts";
import { Tiering } from "./tiering.ts";

export interface SavedNativeEngine {
  readonly machine: SavedMachine;
  readonly interpreter: Interpreter;
  readonly relocator: Address;
}

const NO_EXECUTABLE_MEMORY: Obstacle = {
  cause: "the system refuses memory that is both writable and executable",
  cure: "Allow that for Node, as with SELinux's execmem or systemd's MemoryDenyWriteExecute=no",
};
const NO_THREAD: Obstacle = {
  cause: "the system refuses another thread",
  cure: "Raise the limit on processes, as with ulimit -u or a container's --pids-limit",
};

/** Runs Java as generated x86-64 code. */
export class NativeEngine implements Engine, Jit {
  readonly description: string;
  readonly interpreterPc: Address;
  readonly machine: Machine;
  readonly interpreter: Interpreter;
  readonly entryPoints: EntryPoints;
  readonly hierarchy = new Hierarchy();
  readonly directives: Directives;
  readonly tiering: Tiering;
  /** Whether the next poll is for time that was spent in the runtime. */
  private isOverdue = false;

  /** Gives the obstacle where the system refuses to run generated code. */
  static create(vm: Runtime, host: MachineCode, saved?: SavedNativeEngine): NativeEngine | Obstacle {
    const base = host.addressOf(vm.arena.u8);
    const page = host.makeExecutable(base + Region.code, Region.heap - Region.code) ? host.allocatePage() : undefined;
    if (page === undefined) return NO_EXECUTABLE_MEMORY;
    const ticker = new Ticker(host, page);
    if (!ticker.start()) {
      ticker.close();
      return NO_THREAD;
    }
    vm.arena.placeAt(base);
    for (const [start, end] of vm.heap.spaces.bulkRanges) host.preferHugePages(base + start, end - start);
    try {
      return new NativeEngine(vm, host, ticker, saved);
    } catch (error) {
      ticker.close();
      throw error;
    }
  }

  private constructor(
    readonly vm: Runtime,
    private readonly host: MachineCode,
    private readonly ticker: Ticker,
    saved: SavedNativeEngine | undefined,
  ) {
    const { arena, options } = vm;
    const compiles = options.mode !== "interpreted" && options.stopAtLevel > 0;
    const listing = options.printInterpreter ? new Listing() : undefined;
    this.description = `${compiles ? options.mode : "interpreted"} mode`;
    this.machine = new Machine(vm, host, saved?.machine);
    if (saved !== undefined) host.functionAt(arena.base + saved.relocator)(0);
    this.interpreter = saved?.interpreter ?? generateInterpreter(arena, this.machine.stubs, compiles, listing);
    this.interpreterPc = this.interpreter.resume;
    this.entryPoints = new EntryPoints(vm, this.machine, this.interpreter);
    this.directives = new Directives(options.compileCommands);
    this.tiering = new Tiering(this, this.interpreter);
    arena.i64[EngineGlobal.runningThread >> 3] = BigInt(ticker.runningAddress);
    if (listing !== undefined) vm.log(listing.lines(arena, CodeRange.interpreter, this.interpreter.end).join("\n"));
  }

  run(thread: Thread): void {
    if (this.ticker.takeOverdue()) {
      this.isOverdue = true;
      thread.requestPoll();
    }
    this.machine.enter(thread.block);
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
    const { interpreter } = this;
    const machine = this.machine.save();
    const { start, end } = emitRelocator(this.vm.arena, methods);
    const state: SavedNativeEngine = { machine, interpreter, relocator: start };
    return {
      code: [
        [Region.code, interpreter.end],
        [CodeRange.adapters, machine.end],
        [start, end],
      ],
      state,
    };
  }

  createNativeInterface(): Jni {
    return new Jni(this.vm, new X64JniBackEnd(this.machine), this.entryPoints);
  }

  close(): void {
    this.ticker.close();
  }
}
