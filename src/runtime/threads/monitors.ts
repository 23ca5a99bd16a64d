import type { Arena } from "../../heap/arena.ts";
import { type Address, Mark, NULL, ObjectLayout, type Ref } from "../../heap/layout.ts";
import type { RefMapper } from "../../heap/tracing.ts";
import { ExitFrame, LockRecord } from "../frames/layout.ts";
import { exception } from "../objects/exceptions.ts";
import type { Scheduler } from "./scheduler.ts";
import { type Steps, type Thread, ThreadStatus } from "./thread.ts";

interface Entrant {
  readonly thread: Thread;
  /** Set when the thread has been woken once and lost the race. The next release then hands the monitor straight over. */
  hasLost: boolean;
  isGranted: boolean;
  isNotified?: boolean;
}

/** The threads that wait for one object. An object has queues only while a thread is in one. */
interface Queues {
  readonly entering: Entrant[];
  readonly waiting: Entrant[];
}

/**
 * Monitors. A locked object has one bit set, and its owner is the thread whose list of lock records holds it, so an
 * uncontended lock needs nothing but its record in the frame. Running code does that part inline.
 */
export class Monitors {
  private queues = new Map<Ref, Queues>();

  constructor(
    private readonly arena: Arena,
    private readonly scheduler: Scheduler,
  ) {}

  holds(thread: Thread, object: Ref): boolean {
    return thread.lockTop !== thread.lastLock && thread.stack.use(() => this.findRecord(thread, object) !== 0);
  }

  /** The thread that holds the monitor. This searches every thread, and is meant for diagnostics. */
  ownerOf(object: Ref): Thread | undefined {
    return [...this.scheduler.threads].find((thread) => thread.blocker.ref !== object && this.holds(thread, object));
  }

  /** Locks `object`, with the lock record at `record`. */
  *enter(thread: Thread, object: Ref, record: Address): Steps {
    const { arena } = this;
    const isRecursive = this.isLocked(object) && this.holds(thread, object);
    const locked = isRecursive ? object : yield* this.acquire({ thread, hasLost: false, isGranted: false }, object);
    arena.setInt(record + LockRecord.object, locked);
    arena.setInt(record + LockRecord.recursive, isRecursive ? 1 : 0);
    arena.setPointer(record + LockRecord.link, thread.lockTop);
    thread.lockTop = record;
  }

  /** Runs `body` with the monitor of `object` held. Calls cannot nest, since an exit frame has room for one lock record. */
  *synchronized<Result>(thread: Thread, object: Ref, body: () => Steps<Result>): Steps<Result> {
    const record = thread.exitFrame + ExitFrame.spare;
    yield* this.enter(thread, object, record);
    try {
      return yield* body();
    } finally {
      this.unlink(thread, record);
    }
  }

  /** Unlocks `object`, which the frame at `fp` must have locked. */
  exit(thread: Thread, object: Ref, fp: Address): void {
    const record = this.findRecord(thread, object);
    if (record === 0 || record > fp) throw exception("IllegalMonitorStateException");
    this.unlink(thread, record);
  }

  /** Releases the locks of the frames below `fp` and at it, and returns their number. */
  releaseBelow(thread: Thread, fp: Address): number {
    let count = 0;
    for (; thread.lockTop < fp; count++) this.unlink(thread, thread.lockTop);
    return count;
  }

  /**
   * `Object.wait`, with 0 for no timeout. An interrupt ends the wait early, and the caller throws for it.
   * The result tells whether the thread was notified.
   */
  *wait(thread: Thread, object: Ref, milliseconds: number): Steps<boolean> {
    this.checkOwner(thread, object);
    // The thread's lock records stay as they are, so every level of the lock comes back at once.
    const entrant = { thread, hasLost: false, isGranted: false, isNotified: false };
    this.queuesOf(object).waiting.push(entrant);
    this.arena.i32[(object + ObjectLayout.mark) >>> 2] |= Mark.awaited;
    thread.blocker.ref = object;
    this.release(object);
    const status = milliseconds > 0 ? ThreadStatus.waitingTimed : ThreadStatus.waiting;
    yield* this.scheduler.block(thread, status, milliseconds > 0 ? milliseconds : Number.POSITIVE_INFINITY, true);
    const moved = thread.blocker.ref;
    const waiting = this.queues.get(moved)?.waiting ?? [];
    if (waiting.includes(entrant)) waiting.splice(waiting.indexOf(entrant), 1);
    this.dropIfIdle(moved);
    yield* this.acquire(entrant, moved);
    return entrant.isNotified;
  }

  notify(thread: Thread, object: Ref, all: boolean): void {
    this.checkOwner(thread, object);
    const queues = this.queues.get(object);
    for (
      let entrant = queues?.waiting.shift();
      queues !== undefined && entrant !== undefined;
      entrant = queues.waiting.shift()
    ) {
      // A waiter that has timed out or been interrupted must not use up the notification.
      if (!entrant.thread.isBlocked) continue;
      entrant.isNotified = true;
      this.scheduler.keepBlocked(entrant.thread, ThreadStatus.blocked);
      this.enqueue(entrant, object);
      if (!all) return;
    }
    this.arena.i32[(object + ObjectLayout.mark) >>> 2] &= ~Mark.awaited;
  }

  visitRoots(visit: RefMapper): void {
    if (this.queues.size > 0)
      this.queues = new Map(Array.from(this.queues, ([object, queues]) => [visit(object), queues]));
  }

  private *acquire(entrant: Entrant, object: Ref): Steps<Ref> {
    const { thread } = entrant;
    const { blocker } = thread;
    blocker.ref = object;
    while (!entrant.isGranted && this.isLocked(blocker.ref)) {
      this.enqueue(entrant, blocker.ref);
      yield* this.scheduler.block(thread, ThreadStatus.blocked);
      entrant.hasLost = true;
    }
    const moved = blocker.ref;
    blocker.ref = NULL;
    this.arena.i32[(moved + ObjectLayout.mark) >>> 2] |= Mark.locked;
    return moved;
  }

  private enqueue(entrant: Entrant, object: Ref): void {
    const { entering } = this.queuesOf(object);
    if (entrant.hasLost) entering.unshift(entrant);
    else entering.push(entrant);
    this.arena.i32[(object + ObjectLayout.mark) >>> 2] |= Mark.contended;
  }

  private release(object: Ref): void {
    const { i32 } = this.arena;
    const mark = (object + ObjectLayout.mark) >>> 2;
    const entering = i32[mark] & Mark.contended ? (this.queues.get(object) as Queues).entering : [];
    const next = entering.shift();
    if (entering.length === 0) i32[mark] &= ~Mark.contended;
    if (next?.hasLost) next.isGranted = true;
    else i32[mark] &= ~Mark.locked;
    if (next === undefined) return;
    this.scheduler.wake(next.thread);
    this.dropIfIdle(object);
  }

  private unlink(thread: Thread, record: Address): void {
    const { arena } = this;
    let newer = thread.lockTop;
    if (newer === record) thread.lockTop = arena.pointer(record + LockRecord.link);
    else {
      while (arena.pointer(newer + LockRecord.link) !== record) newer = arena.pointer(newer + LockRecord.link);
      arena.copyWord(newer + LockRecord.link, record + LockRecord.link);
    }
    if (arena.int(record + LockRecord.recursive) === 0) this.release(arena.ref(record + LockRecord.object));
    arena.setInt(record + LockRecord.object, NULL);
  }

  /** The thread's newest record for `object`, or 0. */
  private findRecord(thread: Thread, object: Ref): Address {
    const { arena } = this;
    for (let record = thread.lockTop; record !== thread.lastLock; record = arena.pointer(record + LockRecord.link)) {
      if (arena.ref(record + LockRecord.object) === object) return record;
    }
    return 0;
  }

  private isLocked(object: Ref): boolean {
    return (this.arena.int(object + ObjectLayout.mark) & Mark.locked) !== 0;
  }

  checkOwner(thread: Thread, object: Ref): void {
    if (!this.holds(thread, object)) throw exception("IllegalMonitorStateException", "current thread is not owner");
  }

  private queuesOf(object: Ref): Queues {
    let queues = this.queues.get(object);
    if (queues === undefined) {
      queues = { entering: [], waiting: [] };
      this.queues.set(object, queues);
    }
    return queues;
  }

  private dropIfIdle(object: Ref): void {
    const queues = this.queues.get(object);
    if (queues?.entering.length === 0 && queues.waiting.length === 0) this.queues.delete(object);
  }
}
