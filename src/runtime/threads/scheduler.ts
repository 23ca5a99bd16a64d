// Java threads take turns on the one Node thread. A thread runs until it blocks or is polled, and goes to the back of
// the run queue. Between turns the scheduler wakes threads whose waits are over, and lets Node's event loop run.

import type { Heap } from "../../heap/heap.ts";
import { NULL } from "../../heap/layout.ts";
import type { RangeSpace } from "../../heap/spaces.ts";
import type { HostClock } from "../../host/clock.ts";
import { exception, type JavaException } from "../objects/exceptions.ts";
import type { Runtime } from "../runtime.ts";
import { Accounting, type Usage } from "./accounting.ts";
import { type Clock, RealClock } from "./clock.ts";
import { RunQueue } from "./run-queue.ts";
import { Stacks } from "./stacks.ts";
import { type Steps, Thread, ThreadStatus } from "./thread.ts";

const MB = 1024 * 1024;
export const DEFAULT_STACK_SIZE = MB;
/** Linux's default limit. A program that starts threads without end must get its error before Node runs out of memory. */
const MAX_THREADS = 32768;
/** How long Java runs before Node's event loop gets a turn, and before the kernel is asked for news, in milliseconds. */
const TURN = 10;
const FETCH_PERIOD = 1;
/** A short program that has the process to itself ends within this, and so never pays for a cold event loop. */
const FIRST_TURN = 40;
/** Node's timers count whole milliseconds, so a wait that rounds to none spins through the event loop. */
const TIMER_GRAIN = 0.5;
const MAX_TIMEOUT = 2 ** 30;

/** Runs the VM's threads on the Node thread, in turn. */
export class Scheduler {
  readonly threads = new Set<Thread>();
  /** Set by `halt`. */
  exitCode: number | undefined = undefined;
  /** The thread that is running, or whose native method has called the JavaScript that is running. */
  current: Thread | undefined = undefined;
  /** Whether JavaScript waits for Java further up the stack, so that the event loop cannot turn. */
  isSynchronous = false;
  /** Asked before each wait. A VM that is a whole process stays alive even if every thread waits for good. */
  keepsProcessAlive = (): boolean => true;
  /** Runs a thread until it blocks, gives way or ends. */
  runThread: (thread: Thread) => void = () => {};
  /** Wakes the threads whose files have become ready, where the host can tell that without Node's event loop. */
  fetchEvents: (() => void) | undefined = undefined;
  /** The time that Java sees. Only a loop that replaces `run`, such as a seeded schedule, may replace the clock. */
  clock: Clock;
  readonly ready = new RunQueue();
  /** The threads with a deadline, latest first. */
  readonly timed: Thread[] = [];
  /** The threads that wait for a promise. */
  readonly awaiting = new Set<Thread>();
  readonly accounting: Accounting;
  private readonly stacks: Stacks;
  private readonly cancellations = new Map<Thread, JavaException>();
  /** When the event loop is next due a turn. */
  private turnEnd = 0;
  /** When `fetchEvents` is next due, though threads are ready. */
  private fetchTime = 0;
  /** The suspended threads that would otherwise be ready. */
  private readonly held = new Set<Thread>();
  private nextId = 1;
  private endIdling: (() => void) | undefined = undefined;

  constructor(
    heap: Heap,
    offHeap: RangeSpace,
    private readonly hostClock: HostClock,
  ) {
    this.clock = new RealClock(hostClock);
    this.stacks = new Stacks(heap.arena, offHeap);
    this.accounting = new Accounting(heap);
  }

  /**
   * Makes a runnable thread, which ends when `body` returns. `body` must handle Java's exceptions, and can only start
   * after a collection, so it must not capture a raw reference: set `thread.object`. Only a thread that
   * does all its work in its own turns `mayShare` its place in the arena.
   */
  spawn(vm: Runtime, stackSize: number, body: (thread: Thread) => Steps, mayShare = false): Thread {
    const stack = this.threads.size < MAX_THREADS ? this.stacks.allocate(stackSize, mayShare) : undefined;
    if (stack === undefined)
      throw exception(
        "OutOfMemoryError",
        "unable to create native thread: possibly out of memory or process/resource limits reached",
      );
    const thread = new Thread(vm, this.nextId++, stack);
    thread.activations.push({ steps: body(thread), handleCount: 0 });
    this.threads.add(thread);
    this.makeReady(thread);
    return thread;
  }

  /** Called when a thread's body has returned. */
  retire(thread: Thread): void {
    thread.isBlocked = false;
    thread.status = ThreadStatus.terminated;
    this.threads.delete(thread);
    thread.vm.nativeInterface?.threadEnded(thread);
    this.stacks.free(thread.stack);
  }

  /**
   * Stops the current thread until `wake`, until `milliseconds` have passed, or, if it `isInterruptible`, until
   * `interrupt`.
   */
  *block(
    thread: Thread,
    status: ThreadStatus,
    milliseconds = Number.POSITIVE_INFINITY,
    isInterruptible = false,
  ): Steps {
    thread.isBlocked = true;
    thread.isInterruptible = isInterruptible;
    this.setStatus(thread, status);
    if (milliseconds !== Number.POSITIVE_INFINITY) {
      thread.deadline = this.clock.now() + milliseconds;
      this.timed.splice(this.timedIndex(thread.deadline), 0, thread);
      this.endIdling?.();
    }
    yield;
    this.setStatus(thread, ThreadStatus.runnable);
    const cancellation = this.cancellations.size === 0 ? undefined : this.cancellations.get(thread);
    if (cancellation === undefined) return;
    this.cancellations.delete(thread);
    throw cancellation;
  }

  /** Makes a blocked thread's wait throw. The wait must be for a promise or a file, never for a monitor. */
  cancel(thread: Thread, error: JavaException): void {
    this.cancellations.set(thread, error);
    this.wake(thread);
  }

  /** Makes a blocked thread runnable. It may be called from the event loop. */
  wake(thread: Thread): void {
    if (!thread.isBlocked) return;
    this.cancelDeadline(thread);
    thread.isBlocked = false;
    this.makeReady(thread);
  }

  interrupt(thread: Thread): void {
    if (thread.isInterruptible) this.wake(thread);
  }

  /** Undoes `Thread.suspend`. */
  resume(thread: Thread): void {
    thread.isSuspended = false;
    if (this.held.delete(thread)) this.makeReady(thread);
  }

  /** From now on only `wake` ends a blocked thread's wait. */
  keepBlocked(thread: Thread, status: ThreadStatus): void {
    this.cancelDeadline(thread);
    thread.isInterruptible = false;
    this.setStatus(thread, status);
  }

  /** Blocks only the current thread until a promise settles. A rejection is thrown as it is. */
  *await<Result>(thread: Thread, promise: Promise<Result>): Steps<Result> {
    let outcome = undefined as (() => Result) | undefined;
    let isWaiting = true;
    const settle = (result: () => Result): void => {
      outcome = result;
      if (isWaiting) this.wake(thread);
    };
    promise.then(
      (value) => settle(() => value),
      (error: unknown) =>
        settle(() => {
          throw error;
        }),
    );
    this.awaiting.add(thread);
    try {
      while (outcome === undefined) yield* this.block(thread, ThreadStatus.runnable);
    } finally {
      isWaiting = false;
      this.awaiting.delete(thread);
    }
    return outcome();
  }

  /** Ends the VM: no thread runs again. This generator never returns. */
  *halt(thread: Thread, exitCode: number): Steps {
    this.stop(exitCode);
    for (;;) yield* this.block(thread, ThreadStatus.runnable);
  }

  /** Ends the VM from outside its threads. */
  stop(exitCode: number): void {
    this.exitCode ??= exitCode;
    this.endIdling?.();
  }

  /** Runs threads until the VM is halted, and gives its exit code. */
  async run(isEmbedded: boolean): Promise<number> {
    this.turnEnd = this.hostClock.uptime() + (isEmbedded ? TURN : FIRST_TURN);
    for (;;) {
      while (this.exitCode === undefined && this.wakeDue() < this.turnEnd && this.runNext());
      if (this.exitCode !== undefined) return this.exitCode;
      await this.idle();
    }
  }

  /** Wakes the threads whose deadlines have passed or whose files are ready, and gives the time. */
  wakeDue(): number {
    const { timed } = this;
    const now = this.clock.now();
    while (timed.length > 0 && timed[timed.length - 1].deadline <= now) this.wake(timed[timed.length - 1]);
    if (this.fetchEvents !== undefined && (this.ready.length === 0 || now >= this.fetchTime)) {
      this.fetchTime = now + FETCH_PERIOD;
      this.fetchEvents();
    }
    return now;
  }

  /** Gives the first ready thread its turn, and tells whether there was one. */
  runNext(): boolean {
    const thread = this.ready.shift();
    if (thread === undefined) return false;
    if (thread.isSuspended) this.held.add(thread);
    else this.step(thread);
    return true;
  }

  /** Runs a thread that is in no queue until it blocks, gives way, ends or is lent. */
  step(thread: Thread): void {
    const outer = this.current;
    this.current = thread;
    this.accounting.charge(outer?.usage, this.clock.now());
    this.runThread(thread);
    this.accounting.charge(thread.usage, this.clock.now());
    this.current = outer;
    if (!thread.isBlocked && !thread.isLent && thread.status !== ThreadStatus.terminated) this.ready.push(thread);
  }

  /** Gives the time and the allocation since the last charge to `usage`, or to nobody. */
  charge(usage: Usage | undefined): void {
    this.accounting.charge(usage, this.clock.now());
  }

  /** Takes a thread off the run queue, if it is there. */
  withdraw(thread: Thread): void {
    const { order } = this.ready;
    const index = order.indexOf(thread);
    if (index >= 0) order.splice(index, 1);
  }

  makeReady(thread: Thread): void {
    this.ready.push(thread);
    this.endIdling?.();
  }

  /** Lets JavaScript have its turn as soon as the current thread stops, if other threads would go on. */
  endTurn(): void {
    if (this.ready.length > 0) this.turnEnd = 0;
    this.reconsiderIdling();
  }

  /** Asks `keepsProcessAlive` again. */
  reconsiderIdling(): void {
    this.endIdling?.();
  }

  private idle(): Promise<void> {
    const now = this.hostClock.uptime();
    const isOverdue = now >= this.turnEnd;
    const wait =
      isOverdue || this.ready.length > 0 ? 0 : (this.timed.at(-1)?.deadline ?? Number.POSITIVE_INFINITY) - now;
    return this.pause(wait);
  }

  /**
   * Lets the event loop run for `wait` milliseconds, or until a thread is woken. Being woken does not start a new turn:
   * promises that wake threads that settle promises would never let go.
   */
  pause(wait: number): Promise<void> {
    const keepsAlive = this.keepsProcessAlive();
    return new Promise((resolve) => {
      const startTurn = (): void => {
        this.endIdling = undefined;
        this.turnEnd = this.hostClock.uptime() + TURN;
        resolve();
      };
      if (wait < TIMER_GRAIN && keepsAlive) {
        this.hostClock.onNextTurn(startTurn);
        return;
      }
      const timer = this.hostClock.startTimer(
        Math.min(Math.max(Math.round(wait), 1), MAX_TIMEOUT),
        startTurn,
        keepsAlive,
      );
      this.endIdling = () => {
        this.endIdling = undefined;
        timer.close();
        if (this.hostClock.uptime() < this.turnEnd) resolve();
        else this.hostClock.onNextTurn(startTurn);
      };
    });
  }

  private setStatus(thread: Thread, status: ThreadStatus): void {
    if (thread.status === status) return;
    thread.status = status;
    const { usage } = thread;
    if (status === ThreadStatus.runnable) usage.enter(undefined);
    else usage.enter(status === ThreadStatus.blocked ? usage.blocked : usage.waited);
    if (thread.object !== NULL) thread.vm.library.release.threads.setStatus(thread.vm, thread.object, status);
  }

  /** The first place in `timed` whose deadline is no later than `deadline`. */
  private timedIndex(deadline: number): number {
    let low = 0;
    for (let high = this.timed.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.timed[middle].deadline > deadline) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private cancelDeadline(thread: Thread): void {
    if (thread.deadline === Number.POSITIVE_INFINITY) return;
    this.timed.splice(this.timed.indexOf(thread, this.timedIndex(thread.deadline)), 1);
    thread.deadline = Number.POSITIVE_INFINITY;
  }
}
