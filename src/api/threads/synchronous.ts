// Synchronous calls: the one place where the scheduler runs under JavaScript's frames.
//
// JavaScript calls Java on a thread that is stopped in a native method: the main thread in `JavaScript.call`, or, in a
// callback, the thread that made it. So every call has an application's frame below it, and a callback keeps its
// thread's locks and thread-locals.

import { NULL } from "../../heap/layout.ts";
import { type Root, SpaceExhausted } from "../../heap/spaces.ts";
import { uptime } from "../../host/node/clock.ts";
import { systemOf, waitsOutside } from "../../library/io/descriptors.ts";
import { ThreadField } from "../../runtime/library/fields.ts";
import { exception, JavaException } from "../../runtime/objects/exceptions.ts";
import { materialize } from "../../runtime/objects/throwables.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Scheduler } from "../../runtime/threads/scheduler.ts";
import { type Steps, type Thread, ThreadStatus } from "../../runtime/threads/thread.ts";
import { BlockedCallError } from "../errors.ts";
import { unplaced } from "../stacks.ts";
import { pause } from "./pause.ts";
import { PATIENCE, patienceWith } from "./waiting.ts";

/** The longest sleep in the kernel, in milliseconds. A worker cannot be terminated during one. */
const SLICE = 100;
/** How long a callback waits for another thread's to end, in milliseconds. */
const COURTESY = 100;
/** Short calls never poll, so other threads get a turn after this many calls. */
const CALLS_PER_TURN = 256;
/** Nested calls check that V8's stack has room for this many words, since overflowing it inside the VM is fatal. */
const HEADROOM = new Array<number>(20_000).fill(0);
const UNCHECKED_DEPTH = 4;

/** Work for a Java thread. A raw reference that it returns must be used before anything else runs. */
export type Task<Result> = (thread: Thread) => Steps<Result>;

/** A task in the form of an object, so that an ordinary call needs no closure. */
export interface Job<Result> {
  start(thread: Thread): Steps<Result>;
}

/** A task's progress. */
class Outcome<Result> {
  isDone = false;
  value: Result | undefined = undefined;
  /** The root of what the task threw, or 0. Whoever reads the outcome must remove the root. */
  thrown: Root = 0;
  /** Set when nobody will read the outcome. */
  isAbandoned = false;

  *fail(thread: Thread, error: unknown): Steps {
    const pending = error instanceof SpaceExhausted ? exception("OutOfMemoryError", error.message) : error;
    if (!(pending instanceof JavaException)) throw error;
    try {
      const throwable = yield* materialize(thread, pending);
      if (!this.isAbandoned) this.thrown = thread.vm.heap.roots.add(throwable);
    } catch (replacement) {
      yield* this.fail(thread, replacement);
    }
  }
}

/** A thread that is stopped in a native method, for JavaScript to call on. */
export class Loan {
  /** Whether a call is on the thread's stack. Between calls, that can only be an abandoned call. */
  isOccupied = false;
  /** Whether the loan has ended, so that the thread's native method is to go on. */
  isOver = false;

  constructor(readonly thread: Thread) {}
}

/** A stretch of JavaScript that may call Java: the event loop's, or a callback. */
interface Station {
  loan: Loan;
  /** The thread that made the callback. */
  readonly host: Thread | undefined;
  readonly outer: Station | undefined;
  readonly depth: number;
  /** Whether this JavaScript is waiting for Java. */
  isCalling: boolean;
}

export interface SynchronousHost {
  /** Starts a thread that lends itself. */
  spawnLender(name: string, onLoan: (loan: Loan) => void): Thread;
  /** The error to throw for a throwable, whose root is removed. */
  errorOf(throwable: Root): unknown;
  /** What to throw now that the VM has halted, or has failed with `fault`. */
  ended(fault?: unknown): Error;
}

export class Synchronous {
  private readonly scheduler: Scheduler;
  private station: Station;
  private calls = 0;
  private nextTurn = 0;

  constructor(
    private readonly vm: Runtime,
    private readonly host: SynchronousHost,
    main: Loan,
  ) {
    this.scheduler = vm.scheduler;
    this.station = { loan: main, host: undefined, outer: undefined, depth: 0, isCalling: false };
  }

  /**
   * Runs a task to its end, and the other threads meanwhile. Objects may move before it starts, so it takes references
   * from roots. `what` names it in errors.
   */
  run<Result>(what: { toString(): string }, task: Task<Result>): Result {
    return this.perform(what, { start: task });
  }

  perform<Result>(what: { toString(): string }, job: Job<Result>): Result {
    const { scheduler, station } = this;
    this.checkUsable();
    if (station.depth > UNCHECKED_DEPTH) Reflect.apply(Function.prototype, undefined, HEADROOM);
    const outcome = new Outcome<Result>();
    const wasSynchronous = scheduler.isSynchronous;
    scheduler.isSynchronous = true;
    station.isCalling = true;
    let hasFinished: boolean;
    try {
      hasFinished = this.attempt(station, job, outcome);
    } catch (fault) {
      throw this.host.ended(fault);
    } finally {
      scheduler.isSynchronous = wasSynchronous;
      station.isCalling = false;
    }
    if (scheduler.exitCode !== undefined) throw this.host.ended();
    if (!hasFinished) throw unplaced(new BlockedCallError(`${what}`));
    if (outcome.thrown === 0) return outcome.value as Result;
    throw this.host.errorOf(outcome.thrown);
  }

  /** Whether JavaScript has been entered behind the VM's back, by a write to a stream. No object may move then. */
  get isInStream(): boolean {
    return this.station.isCalling || this.scheduler.current !== this.station.host;
  }

  checkUsable(): void {
    if (this.scheduler.exitCode !== undefined) throw this.host.ended();
    if (this.isInStream)
      throw new Error("Java is in the middle of a write to this stream. Make the call through jvm.async(...).");
  }

  /**
   * Runs JavaScript in `thread`'s native method. Objects may move, though not before `body` starts if `mayEnter` was
   * true.
   */
  *enter<Result>(thread: Thread, body: () => Result): Steps<Result> {
    const loan = new Loan(thread);
    const station = { loan, host: thread, outer: this.station, depth: this.station.depth + 1, isCalling: false };
    this.station = station;
    try {
      return body();
    } finally {
      this.station = station.outer;
      if (station.loan !== loan) this.endLoan(station.loan);
      loan.isOver = true;
      thread.isLent = false;
      if (loan.isOccupied) {
        // The call that was abandoned has its frames above the native method's, so it has to end first.
        this.scheduler.withdraw(thread);
        yield;
      }
      if (this.scheduler.exitCode !== undefined) yield* this.scheduler.halt(thread, 0);
    }
  }

  /** Whether a callback can start without lying above another thread's on JavaScript's stack. */
  get mayEnter(): boolean {
    const { host, loan } = this.station;
    return host === undefined || loan.thread === this.scheduler.current;
  }

  /**
   * Callbacks of different threads nest on JavaScript's one stack. The lower cannot return until the upper has, and the
   * upper may need a lock that the lower holds. So a new callback waits for its turn, unless the lower one seems to be
   * waiting for it.
   */
  *awaitTurn(thread: Thread): Steps {
    for (const end = uptime() + COURTESY; !this.mayEnter && uptime() < end; ) {
      const below = this.station.loan.thread;
      const isWaiting =
        below.status === ThreadStatus.blocked
          ? this.vm.monitors.holds(thread, below.blocker.ref)
          : below.status !== ThreadStatus.sleeping;
      if (below.isBlocked && isWaiting) return;
      yield* this.scheduler.block(thread, ThreadStatus.runnable, 0.1);
    }
  }

  private attempt<Result>(station: Station, job: Job<Result>, outcome: Outcome<Result>): boolean {
    const { scheduler } = this;
    if (++this.calls === CALLS_PER_TURN) this.letOthersRun();
    if (station.loan.isOccupied) this.replaceLoan(station);
    if (scheduler.exitCode !== undefined || station.loan.isOccupied) return false;
    const { loan } = station;
    const { thread } = loan;
    loan.isOccupied = true;
    thread.isLent = false;
    thread.activations.push({ steps: this.attend(loan, job, outcome), handleCount: thread.handles.length });
    scheduler.step(thread);
    if (outcome.isDone || this.drive(thread, outcome)) return true;
    if (scheduler.exitCode === undefined) this.giveUp(thread, outcome);
    return false;
  }

  /**
   * Runs a job on a lent thread. These steps pop their own activation, since returning would send the engine back into
   * the native method below.
   */
  private *attend<Result>(loan: Loan, job: Job<Result>, outcome: Outcome<Result>): Steps {
    const { thread } = loan;
    const handleCount = thread.handles.length;
    try {
      outcome.value = yield* job.start(thread);
    } catch (error) {
      yield* outcome.fail(thread, error);
    }
    outcome.isDone = true;
    if (outcome.isAbandoned) this.clearInterrupt(thread);
    if (thread.handles.length > handleCount) thread.handles.length = handleCount;
    thread.activations.pop();
    loan.isOccupied = false;
    thread.isLent = !loan.isOver;
    yield;
  }

  /** Runs every thread until `goal` is done, and tells whether it was. It gives up when waiting longer is no use. */
  private drive(thread: Thread, goal: { readonly isDone: boolean }): boolean {
    const { scheduler } = this;
    let waited = 0;
    for (let before = uptime(); !goal.isDone; ) {
      if (scheduler.exitCode !== undefined || scheduler.awaiting.has(thread)) return false;
      const now = scheduler.wakeDue();
      // Time in which other threads compute does not count as waiting, since they may be computing the answer. That
      // hardly goes for an answer that arrives by a socket.
      if (!thread.isBlocked) waited = 0;
      else if (waitsOutside(thread)) waited += now - before;
      before = now;
      if (waited > PATIENCE && waited > patienceWith(thread, waited)) return false;
      if (scheduler.runNext()) continue;
      const left = patienceWith(thread, waited) - waited;
      if (left <= 0) return false;
      this.sleep(Math.min(left, (scheduler.timed.at(-1)?.deadline ?? Number.POSITIVE_INFINITY) - now));
      before = uptime();
      // News from the kernel is progress, whichever thread it is for.
      waited = scheduler.ready.length > 0 && !waitsOutside(thread) ? 0 : waited + before - now;
    }
    return true;
  }

  /** Stops the JavaScript thread, until the kernel has news for a Java thread at the latest. */
  private sleep(milliseconds: number): void {
    const { kernel } = systemOf(this.vm);
    if (kernel === undefined || milliseconds < 1) pause(milliseconds);
    else kernel.deliverEvents(Math.floor(Math.min(milliseconds, SLICE)));
  }

  /** Unwinds a blocked call where that is safe. One that ignores interrupts is left to end whenever it can. */
  private giveUp(thread: Thread, outcome: Outcome<unknown>): void {
    const { scheduler, vm } = this;
    outcome.isAbandoned = true;
    if (waitsOutside(thread) || scheduler.awaiting.has(thread))
      scheduler.cancel(thread, exception("Error", "A synchronous call from JavaScript cannot wait for the event loop"));
    else {
      // Not `Thread.interrupt`, which would also close a channel.
      vm.objects.setBoolean(thread.object, ThreadField.interrupted, true);
      scheduler.interrupt(thread);
    }
    // The call gets only a short time to unwind, since a loop that retries would never end.
    for (const end = uptime() + COURTESY; !outcome.isDone && uptime() < end; )
      if (scheduler.exitCode !== undefined || !scheduler.runNext()) return;
  }

  private clearInterrupt(thread: Thread): void {
    if (thread.object !== NULL) this.vm.objects.setBoolean(thread.object, ThreadField.interrupted, false);
  }

  private letOthersRun(): void {
    const { scheduler } = this;
    this.calls = 0;
    // After a turn, other threads wait as long as it took. Otherwise one that spins would take a whole slice every few
    // calls.
    if (scheduler.wakeDue() < this.nextTurn) return;
    const start = uptime();
    for (let left = scheduler.ready.length; left > 0 && scheduler.exitCode === undefined; left--) scheduler.runNext();
    this.nextTurn = 2 * uptime() - start;
  }

  private replaceLoan(station: Station): void {
    const goal = { isDone: false };
    const thread = this.host.spawnLender("JavaScript", (loan) => {
      if (station.loan.thread !== station.host) this.endLoan(station.loan);
      station.loan = loan;
      goal.isDone = true;
    });
    this.drive(thread, goal);
  }

  private endLoan(loan: Loan): void {
    loan.isOver = true;
    if (loan.isOccupied) return;
    loan.thread.isLent = false;
    this.scheduler.makeReady(loan.thread);
  }
}
