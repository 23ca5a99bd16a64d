import type { Arena } from "../../heap/arena.ts";
import { type Address, Mark, NULL, ObjectLayout, type Ref } from "../../heap/layout.ts";
import type { RefMapper } from "../../heap/tracing.ts";
import { ExitFrame, LockRecord } from "../frames/layout.ts";
import { exception } from "../objects/exceptions.ts";
import { Entrant, Queues } from "./monitor-queues.ts";
import type { Scheduler } from "./scheduler.ts";
import { type Steps, type Thread, ThreadStatus } from "./thread.ts";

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

  /** Locks `object`, with the lock record at `record`. */
  *enter(thread: Thread, object: Ref, record: Address): Steps {
    const isRecursive = this.isLocked(object) && this.holds(thread, object);
    this.link(
      thread,
      isRecursive ? object : yield* this.acquire(thread, new Entrant(thread), object),
      record,
      isRecursive,
    );
  }

  /** Notes in `record` that the thread has locked `object`. */
  link(thread: Thread, object: Ref, record: Address, isRecursive: boolean): void {
    const { arena } = this;
    arena.setInt(record + LockRecord.object, object);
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
    const entrant = new Entrant(thread);
    thread.blocker.ref = object;
    this.startWaiting(entrant, object);
    const status = milliseconds > 0 ? ThreadStatus.waitingTimed : ThreadStatus.waiting;
    yield* this.scheduler.block(thread, status, milliseconds > 0 ? milliseconds : Number.POSITIVE_INFINITY, true);
    yield* this.acquire(thread, entrant, thread.blocker.ref);
    return entrant.isNotified;
  }

  /** Gives up the monitor for `Object.wait`. The lock records stay, so every level of the lock comes back at once. */
  startWaiting(entrant: Entrant, object: Ref): void {
    const queues = this.queuesOf(object);
    queues.waiting.push(entrant);
    this.settle(object, queues);
    this.release(object);
  }

  notify(thread: Thread, object: Ref, all: boolean): void {
    this.checkOwner(thread, object);
    const queues = this.queues.get(object);
    if (queues === undefined) return;
    for (let entrant = queues.waiting.shift(); entrant !== undefined; entrant = queues.waiting.shift()) {
      const { thread: waiter } = entrant;
      if (waiter === undefined) entrant.notified();
      else if (waiter.isBlocked) this.scheduler.keepBlocked(waiter, ThreadStatus.blocked);
      // A waiter that has timed out or been interrupted must not use up the notification.
      else continue;
      entrant.isNotified = true;
      queues.admit(entrant);
      if (!all) break;
    }
    this.settle(object, queues);
  }

  /** Takes the monitor for `entrant` if it is free, and tells whether it was. Otherwise the entrant is woken by a release. */
  tryAcquire(entrant: Entrant, object: Ref): boolean {
    const isFree = entrant.isGranted || !this.isLocked(object);
    if (!isFree || entrant.queue !== undefined) {
      const queues = this.queuesOf(object);
      entrant.queue?.remove(entrant);
      if (!isFree) queues.admit(entrant);
      this.settle(object, queues);
    }
    if (isFree) this.arena.i32[(object + ObjectLayout.mark) >>> 2] |= Mark.locked;
    return isFree;
  }

  visitRoots(visit: RefMapper): void {
    if (this.queues.size > 0)
      this.queues = new Map(Array.from(this.queues, ([object, queues]) => [visit(object), queues]));
  }

  private *acquire(thread: Thread, entrant: Entrant, object: Ref): Steps<Ref> {
    const { blocker } = thread;
    blocker.ref = object;
    while (!this.tryAcquire(entrant, blocker.ref)) {
      yield* this.scheduler.block(thread, ThreadStatus.blocked);
      entrant.hasLost = true;
    }
    const moved = blocker.ref;
    blocker.ref = NULL;
    return moved;
  }

  /**
   * An unmounted entrant needs a carrier, and every carrier may be blocked on this monitor. So such an entrant is never
   * handed the monitor, and never woken in place of a thread.
   */
  private release(object: Ref): void {
    const { i32 } = this.arena;
    const mark = (object + ObjectLayout.mark) >>> 2;
    const queues = i32[mark] & Mark.contended ? this.queues.get(object) : undefined;
    const next = queues?.entering.shift();
    if (next?.hasLost) next.isGranted = true;
    else {
      i32[mark] &= ~Mark.locked;
      queues?.unmounted.shift()?.released();
    }
    if (next?.thread !== undefined) this.scheduler.wake(next.thread);
    if (queues !== undefined) this.settle(object, queues);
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

  isLocked(object: Ref): boolean {
    return (this.arena.int(object + ObjectLayout.mark) & Mark.locked) !== 0;
  }

  checkOwner(thread: Thread, object: Ref): void {
    if (!this.holds(thread, object)) throw exception("IllegalMonitorStateException", "current thread is not owner");
  }

  private queuesOf(object: Ref): Queues {
    let queues = this.queues.get(object);
    if (queues === undefined) {
      queues = new Queues();
      this.queues.set(object, queues);
    }
    return queues;
  }

  /** Makes the object's mark agree with its queues, which it keeps only while one is in use. */
  private settle(object: Ref, { entering, unmounted, waiting }: Queues): void {
    const { i32 } = this.arena;
    const mark = (object + ObjectLayout.mark) >>> 2;
    const bits = (entering.isEmpty && unmounted.isEmpty ? 0 : Mark.contended) | (waiting.isEmpty ? 0 : Mark.awaited);
    i32[mark] = (i32[mark] & ~(Mark.contended | Mark.awaited)) | bits;
    if (bits === 0) this.queues.delete(object);
  }
}
