// A Java thread alternates between the engine, which keeps its frames in the arena, and runtime code, which is
// suspended in generators. Neither leaves anything on Node's stack, so any thread can run next.

import { type Address, NULL, type Ref } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import type { Loader } from "../classes/loader.ts";
import { ContinuationStack, ExitFrame, FrameLayout, LockRecord } from "../frames/layout.ts";
import { ThreadLayout } from "../layout.ts";
import { Message, type MessageArguments } from "../messages.ts";
import { thrown } from "../objects/exceptions.ts";
import type { Runtime } from "../runtime.ts";
import { ThreadUsage } from "./accounting.ts";
import type { Stack } from "./stacks.ts";

/** Runtime code that may call Java or block. Objects may move at each `yield`. */
export type Steps<Result = void> = Generator<void, Result, void>;

/** A reference that the collector keeps up to date. */
export interface Handle {
  ref: Ref;
}

/** The values of `java.lang.Thread.threadStatus`. */
export enum ThreadStatus {
  runnable = 0x0005,
  sleeping = 0x00e1,
  waiting = 0x0191,
  waitingTimed = 0x01a1,
  parked = 0x0291,
  parkedTimed = 0x02a1,
  blocked = 0x0401,
  terminated = 0x0002,
}

/** Suspended runtime code, and the number of handles that the thread had when it began. */
export interface Activation {
  readonly steps: Steps;
  readonly handleCount: number;
}

/** Kept free below the stack limit, for exit frames, adapters and frames that are being deoptimized. */
export const STACK_SLACK = 32 * 1024;

/** A Java thread: a stack and a block in the arena, and the runtime code that is suspended between its frames. */
export class Thread {
  readonly block: Address;
  /** The exit frame below which the thread's first entry frame goes. */
  readonly firstExitFrame: Address;
  /**
   * The lock record that ends the thread's list. JNI moves this record, to make room for the monitors that no frame
   * holds.
   */
  lastLock: Address;
  readonly activations: Activation[] = [];
  readonly handles: Handle[] = [];
  /** Whether the thread goes on in its newest activation, and not in the engine. */
  inRuntime = true;
  /** What the thread's last call into Java threw, until `call` takes it. */
  exception: Ref = NULL;
  /** The classes whose supertypes the thread is loading, to detect cycles. */
  readonly defining: { loader: Loader; name: string }[] = [];
  /** How many scavenges have seen the frames since the thread last ran. */
  idleScavenges = 0;

  status = ThreadStatus.runnable;
  readonly usage: ThreadUsage;
  /** Whether the thread is off the run queue, until something wakes it. */
  isBlocked = false;
  /** Whether an interrupt ends the current wait. */
  isInterruptible = false;
  /** When the current wait times out, on the scheduler's clock. */
  deadline = Number.POSITIVE_INFINITY;
  /** Set by `Thread.suspend`: the scheduler passes the thread over. */
  isSuspended = false;
  /** Whether the thread stands ready for calls from the JavaScript that embeds the VM. Only such a call runs the thread. */
  isLent = false;
  /** The root of what `Thread.stop` has given the thread to throw, or 0. */
  private stopper: Root = 0;
  /** The permit of `LockSupport`. */
  hasPermit = false;
  /** The object whose monitor the thread waits on or waits to enter. */
  readonly blocker: Handle = { ref: NULL };

  constructor(
    readonly vm: Runtime,
    /** An id is never 0, and never used again. `java.lang.Thread.eetop` holds a copy. */
    readonly id: number,
    readonly stack: Stack,
  ) {
    this.usage = new ThreadUsage(vm.host.clock);
    const { arena } = vm;
    this.block = stack.block;
    this.lastLock = stack.top - LockRecord.size;
    this.firstExitFrame = this.lastLock - FrameLayout.senderSp;
    arena.fill(this.block, ThreadLayout.size, 0);
    arena.setInt(this.block + ThreadLayout.self, this.block);
    arena.setPointer(this.block + ThreadLayout.overflowLimit, stack.top - stack.size + STACK_SLACK);
    this.clearPoll();
    this.lockTop = this.lastLock;
    this.exitFrame = this.firstExitFrame;
  }

  /** The platform thread's `java.lang.Thread`. Setting it sets `current` too. */
  get object(): Ref {
    return this.vm.arena.ref(this.block + ThreadLayout.object);
  }

  set object(object: Ref) {
    this.vm.arena.setInt(this.block + ThreadLayout.object, object);
    this.current = object;
  }

  /** What `Thread.currentThread` gives: `object`, or the virtual thread that is mounted. */
  get current(): Ref {
    return this.vm.arena.ref(this.block + ThreadLayout.current);
  }

  set current(object: Ref) {
    this.vm.arena.setInt(this.block + ThreadLayout.current, object);
  }

  /** The base of the stack of the innermost continuation that is mounted, or 0. */
  get continuation(): Address {
    return this.vm.arena.int(this.block + ThreadLayout.continuation);
  }

  /** The limit of the stack that the thread is on, which may be a continuation's. */
  get overflowLimit(): Address {
    return this.vm.arena.pointer(this.block + ThreadLayout.overflowLimit);
  }

  /** Adds or takes away a reason why the innermost continuation, if there is one, cannot leave this thread. */
  tieContinuation(change: 1 | -1): void {
    const base = this.continuation;
    if (base === 0) return;
    // C may release in a continuation a monitor that it has entered outside.
    const ties = base + ContinuationStack.nativeTies;
    this.vm.arena.setInt(ties, Math.max(0, this.vm.arena.int(ties) + change));
  }

  get scopedValueCache(): Ref {
    return this.vm.arena.ref(this.block + ThreadLayout.scopedValueCache);
  }

  set scopedValueCache(cache: Ref) {
    this.vm.arena.setInt(this.block + ThreadLayout.scopedValueCache, cache);
  }

  get message(): Message {
    return this.vm.arena.int(this.block + ThreadLayout.message);
  }

  set message(message: Message) {
    this.vm.arena.setInt(this.block + ThreadLayout.message, message);
  }

  /** An argument of the current message. `_message` only chooses the type, and must be that message. */
  argument<Sent extends keyof MessageArguments, Index extends 0 | 1>(
    _message: Sent,
    index: Index,
  ): MessageArguments[Sent][Index] {
    return this.vm.arena.i32[((this.block + ThreadLayout.argument0) >>> 2) + index] as MessageArguments[Sent][Index];
  }

  get exitFrame(): Address {
    return this.vm.arena.pointer(this.block + ThreadLayout.exitFrame);
  }

  set exitFrame(frame: Address) {
    this.vm.arena.setPointer(this.block + ThreadLayout.exitFrame, frame);
  }

  get lockTop(): Address {
    return this.vm.arena.pointer(this.block + ThreadLayout.lockTop);
  }

  set lockTop(record: Address) {
    this.vm.arena.setPointer(this.block + ThreadLayout.lockTop, record);
  }

  /** The frame pointer of the frame that sent the current message. */
  get topFrame(): Address {
    return this.vm.arena.pointer(this.exitFrame + FrameLayout.savedFp);
  }

  /** Whether there is stack for a call from the runtime. */
  get hasStackRoom(): boolean {
    return this.exitFrame + ExitFrame.bottom > this.overflowLimit;
  }

  /** Answers the current message with an int or a reference. */
  setResult(value: number): void {
    this.vm.arena.setWord(this.block + ThreadLayout.result, value);
  }

  /** Makes the thread go on at `pc`, in the frame at `fp` with its stack pointer at `sp`. Registers are lost. */
  continueAt(pc: Address, fp: Address, sp: Address): void {
    const exit = sp - FrameLayout.senderSp;
    this.vm.arena.setPointer(exit + FrameLayout.returnPc, pc);
    this.vm.arena.setPointer(exit + FrameLayout.savedFp, fp);
    this.exitFrame = exit;
    this.message = Message.method_resume;
  }

  /** Keeps a reference valid across `yield`s, until the current native method or message is done. */
  handle(ref: Ref): Handle {
    const handle = { ref };
    this.handles.push(handle);
    return handle;
  }

  /** Makes the thread stop at its next method entry or back edge. */
  requestPoll(): void {
    this.vm.arena.setInt(this.block + ThreadLayout.stackLimit, -1);
    this.vm.arena.setInt(this.block + ThreadLayout.stackLimit + 4, -1);
  }

  /** Makes the thread throw at its next poll, or out of a sleep or a wait. */
  stop(throwable: Ref): void {
    this.stopper ||= this.vm.heap.roots.add(throwable);
    this.requestPoll();
    this.vm.scheduler.interrupt(this);
  }

  throwIfStopped(): void {
    if (this.stopper === 0) return;
    const throwable = this.vm.root(this.stopper);
    this.vm.heap.roots.remove(this.stopper);
    this.stopper = 0;
    throw thrown(throwable);
  }

  clearPoll(): void {
    this.vm.arena.copyWord(this.block + ThreadLayout.stackLimit, this.block + ThreadLayout.overflowLimit);
  }
}
