import { type Address, NULL, type Ref } from "../heap/layout.ts";
import { SpaceExhausted } from "../heap/spaces.ts";
import { LockRecord } from "../runtime/frames/layout.ts";
import { exception } from "../runtime/objects/exceptions.ts";
import type { Steps, Thread } from "../runtime/threads/thread.ts";

/**
 * The monitors that a thread holds through `MonitorEnter`. They outlive any frame, so their records lie off the stack,
 * at the old end of the thread's list, where no return or exception looks for one.
 */
export class HeldMonitors {
  /**
   * The records after the thread's own last one. Each is in use or free, but for the last, which only ends the list.
   */
  private readonly records: Address[] = [];

  constructor(private readonly thread: Thread) {}

  *enter(object: Ref): Steps {
    const { thread } = this;
    const { arena, monitors } = thread.vm;
    const record = this.find(NULL) ?? this.extend();
    const next = arena.pointer(record + LockRecord.link);
    yield* monitors.enter(thread, object, record);
    thread.tieContinuation(1);
    thread.lockTop = arena.pointer(record + LockRecord.link);
    arena.setPointer(record + LockRecord.link, next);
    this.markOldest(arena.ref(record + LockRecord.object));
  }

  exit(object: Ref): void {
    const record = this.find(object);
    if (record === undefined) throw exception("IllegalMonitorStateException", "current thread is not owner");
    this.release(record);
    this.thread.tieContinuation(-1);
  }

  dispose(): void {
    const { arena, offHeap } = this.thread.vm;
    for (const record of this.records) if (arena.ref(record + LockRecord.object) !== NULL) this.release(record);
    for (const record of this.records) offHeap.free(record >>> 0);
  }

  /** The newest record that holds `object`. */
  private find(object: Ref): Address | undefined {
    const { arena } = this.thread.vm;
    return this.records.find(
      (record) => record !== this.thread.lastLock && arena.ref(record + LockRecord.object) === object,
    );
  }

  /** Lengthens the list, and returns a free record. */
  private extend(): Address {
    const { thread } = this;
    const { arena, offHeap } = thread.vm;
    const end = offHeap.allocate(LockRecord.size) | 0;
    if (end === 0) throw new SpaceExhausted("no memory for a monitor");
    arena.fill(end, LockRecord.size, 0);
    arena.setPointer(thread.lastLock + LockRecord.link, end);
    thread.lastLock = end;
    this.records.push(end);
    return this.find(NULL) ?? this.extend();
  }

  private release(record: Address): void {
    const { thread } = this;
    const { arena, monitors } = thread.vm;
    const object = arena.ref(record + LockRecord.object);
    arena.setInt(record + LockRecord.object, NULL);
    if (this.markOldest(object)) return;
    // No other record holds the object. `monitors.exit` takes a record from the head of the list, so this one goes
    // there.
    const next = arena.pointer(record + LockRecord.link);
    arena.setWord(record + LockRecord.object, object);
    arena.setPointer(record + LockRecord.link, thread.lockTop);
    thread.lockTop = record;
    monitors.exit(thread, object, record);
    arena.setPointer(record + LockRecord.link, next);
  }

  /** Makes the oldest record of `object` the one that releases it, and tells whether there is any. */
  private markOldest(object: Ref): boolean {
    const { lockTop, lastLock, vm } = this.thread;
    const { arena } = vm;
    let oldest = 0;
    for (let record = lockTop; record !== lastLock; record = arena.pointer(record + LockRecord.link)) {
      if (arena.ref(record + LockRecord.object) !== object) continue;
      arena.setInt(record + LockRecord.recursive, 1);
      oldest = record;
    }
    if (oldest !== 0) arena.setInt(oldest + LockRecord.recursive, 0);
    return oldest !== 0;
  }
}
