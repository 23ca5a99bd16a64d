import { NULL } from "../heap/layout.ts";
import { exception } from "./exceptions.ts";
import { ThreadLayout } from "./layout.ts";
import type { Runtime } from "./runtime.ts";
import { type Steps, Thread, ThreadStatus } from "./thread.ts";

const MB = 1024 * 1024;
export const DEFAULT_STACK_SIZE = MB;
const MIN_STACK_SIZE = 128 * 1024;
/** How long Java runs before Node's event loop gets a turn, in milliseconds. */
const TURN = 10;
/** Node's timers are no finer than this, so shorter waits spin through the event loop. */
const TIMER_GRAIN = 1.5;
const MAX_TIMEOUT = 2 ** 30;

/** Runs the VM's threads on the Node thread, in turn. */
export class Scheduler {
  readonly threads = new Set<Thread>();
  /** Set by `halt`. */
  exitCode: number | undefined = undefined;
  private readonly ready: Thread[] = [];
  /** The threads with a deadline, latest first. */
  private readonly timed: Thread[] = [];
  /** The suspended threads that would otherwise be ready. */
  private readonly held = new Set<Thread>();
  private nextId = 1;
  private endIdling: (() => void) | undefined = undefined;

  constructor(private readonly vm: Runtime) {}

  /**
   * Makes a runnable thread, which ends when `body` returns. `body` must handle Java's exceptions, and can only start
   * after a collection, so it must not capture a raw reference: set `thread.object`.
   */
  spawn(stackSize: number, body: (thread: Thread) => Steps): Thread {
    const { vm } = this;
    const size =
      Math.ceil(Math.max(stackSize, MIN_STACK_SIZE) / 4096) * 4096 + 4096 * Math.ceil(ThreadLayout.size / 4096);
    const memory = vm.offHeap.allocate(size, 4096);
    if (memory === 0)
      throw exception(
        "OutOfMemoryError",
        "unable to create native thread: possibly out of memory or process/resource limits reached",
      );
    const thread = new Thread(vm, this.nextId++, memory, size);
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
    this.vm.offHeap.free(thread.memory);
  }

  /** Stops the current thread until `wake`, until `milliseconds` have passed, or, if it `isInterruptible`, until `interrupt`. */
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
      thread.deadline = performance.now() + milliseconds;
      this.timed.splice(this.timedIndex(thread.deadline), 0, thread);
    }
    yield;
    this.setStatus(thread, ThreadStatus.runnable);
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
    const settle = (result: () => Result): void => {
      outcome = result;
      this.wake(thread);
    };
    promise.then(
      (value) => settle(() => value),
      (error: unknown) =>
        settle(() => {
          throw error;
        }),
    );
    while (outcome === undefined) yield* this.block(thread, ThreadStatus.runnable);
    return outcome();
  }

  /** Ends the VM: no thread runs again. The caller's own steps end with this one. */
  *halt(thread: Thread, exitCode: number): Steps {
    this.exitCode ??= exitCode;
    for (;;) yield* this.block(thread, ThreadStatus.runnable);
  }

  /** Runs threads until one halts the VM, and gives its exit code. */
  async run(runThread: (thread: Thread) => void): Promise<number> {
    for (;;) {
      const end = performance.now() + TURN;
      for (let now = 0; now < end; ) {
        now = performance.now();
        while (this.timed.length > 0 && this.timed[this.timed.length - 1].deadline <= now)
          this.wake(this.timed[this.timed.length - 1]);
        const thread = this.ready.shift();
        if (thread === undefined) break;
        if (thread.isSuspended) {
          this.held.add(thread);
          continue;
        }
        runThread(thread);
        if (this.exitCode !== undefined) return this.exitCode;
        if (!thread.isBlocked && thread.status !== ThreadStatus.terminated) this.ready.push(thread);
      }
      await this.idle();
    }
  }

  private idle(): Promise<void> {
    const wait =
      this.ready.length > 0 ? 0 : (this.timed.at(-1)?.deadline ?? Number.POSITIVE_INFINITY) - performance.now();
    return new Promise((resolve) => {
      if (wait < TIMER_GRAIN) {
        setImmediate(resolve);
        return;
      }
      // The timer also keeps the process alive when every thread waits for good, as `java` stays alive.
      const timer = setTimeout(() => this.endIdling?.(), Math.min(wait - 1, MAX_TIMEOUT));
      this.endIdling = () => {
        this.endIdling = undefined;
        clearTimeout(timer);
        resolve();
      };
    });
  }

  private makeReady(thread: Thread): void {
    this.ready.push(thread);
    this.endIdling?.();
  }

  private setStatus(thread: Thread, status: ThreadStatus): void {
    if (thread.status === status) return;
    thread.status = status;
    if (thread.object !== NULL) this.vm.objects.setInt(thread.object, "threadStatus", status);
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
