// A Java thread's side of JNI: its C stack, its local references and its pending exception.
import { type Address, alignUp, Global, type Ref } from "../heap/layout.ts";
import { SpaceExhausted } from "../heap/spaces.ts";
import type { RefMapper } from "../heap/tracing.ts";
import type { ForeignMemory, Stack } from "../host/foreign-memory.ts";
import { PAGE_SIZE } from "../host/machine-code.ts";
import { ThreadLayout } from "../runtime/layout.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Thread } from "../runtime/threads/thread.ts";
import { Grace } from "./grace.ts";
import { HeldMonitors } from "./held-monitors.ts";
import { EnvLayout } from "./layout.ts";
import { LocalReferences } from "./references.ts";

/** What Linux gives a program's first thread. */
const MIN_C_STACK_SIZE = 8 * 1024 * 1024;
/** A native method can count on this much stack: with less left, calling it is a `StackOverflowError`. */
const C_STACK_RESERVE = 1024 * 1024;

/** What a Java thread needs to run C. The thread gets one when it first calls a native method. */
export class Env {
  readonly vm: Runtime;
  readonly locals: LocalReferences;
  readonly monitors: HeldMonitors;
  private readonly grace: Grace;
  private readonly record: Address;
  private readonly stack: Stack;

  constructor(
    readonly thread: Thread,
    readonly memory: ForeignMemory,
    /** The thread's `JNIEnv*`. */
    readonly pointer: number,
  ) {
    const { vm } = thread;
    const { arena, offHeap } = vm;
    this.grace = new Grace(vm.host.clock);
    const javaStackSize = alignUp(thread.stack.size, PAGE_SIZE);
    const record = offHeap.allocate(EnvLayout.size);
    const size = Math.max(MIN_C_STACK_SIZE, javaStackSize + C_STACK_RESERVE);
    const stack = record === 0 ? undefined : memory.allocateStack(size);
    if (stack === undefined) {
      offHeap.free(record);
      throw new SpaceExhausted("unable to create a stack for native methods");
    }
    this.vm = vm;
    this.record = record;
    this.stack = stack;
    this.locals = new LocalReferences(thread, record);
    this.monitors = new HeldMonitors(thread);
    arena.fill(record, EnvLayout.size, 0);
    for (const [field, address] of [
      [EnvLayout.pointer, pointer],
      [EnvLayout.cStack, stack.top],
      [EnvLayout.cStackLimit, stack.bottom + C_STACK_RESERVE],
      [EnvLayout.cStackTop, stack.top],
      [EnvLayout.cStackBottom, stack.bottom],
      [EnvLayout.cStackCommitted, stack.committed],
    ])
      arena.i64[(record + field) >>> 3] = BigInt(address);
    arena.setInt(thread.block + ThreadLayout.jniEnv, record);
  }

  /** What the native method throws when it returns. */
  get pending(): Ref {
    return this.vm.arena.ref(this.record + EnvLayout.pendingException);
  }

  set pending(throwable: Ref) {
    this.vm.arena.setInt(this.record + EnvLayout.pendingException, throwable);
  }

  /** Whether C waits for a JNI function or an upcall to return. */
  private get hasCFrames(): boolean {
    return this.vm.arena.int(this.record + EnvLayout.cStack) !== (this.stack.top | 0);
  }

  /** Called at each poll. A thread that keeps its turn while others wait polls again as soon as C returns. */
  keepsTurn(): boolean {
    const isCovered = this.grace.covers(this.hasCFrames);
    if (isCovered && this.vm.scheduler.ready.length > 0) this.vm.arena.setInt(this.record + EnvLayout.owesPoll, 1);
    return isCovered;
  }

  /** A block from `malloc`, for C to give back to a `Release` function. */
  allocate(size: number): number {
    const block = this.memory.reallocate(0, Math.max(size, 1));
    if (block === 0) throw new SpaceExhausted("C heap space");
    return block;
  }

  /** Answers an `isCopy` argument, which may be null. */
  reportCopy(flag: number, isCopy: boolean): void {
    if (flag !== 0) this.memory.window(flag).setInt8(this.memory.indexOf(flag), isCopy ? 1 : 0);
  }

  visitRoots(visit: RefMapper): void {
    this.pending = visit(this.pending);
    this.locals.visit(visit);
  }

  dispose(): void {
    const { arena } = this.vm;
    arena.setInt(Global.pins, arena.int(Global.pins) - arena.int(this.record + EnvLayout.pins));
    this.monitors.dispose();
    this.locals.dispose();
    this.vm.offHeap.free(this.record);
    this.memory.freeStack(this.stack);
  }
}
