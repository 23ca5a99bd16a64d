// The uncontended paths of `monitorenter` and `monitorexit`, in words. See `runtime/threads/monitors.ts` for the rest.
import { Mark } from "../heap/layout.ts";
import { LockRecord } from "../runtime/frames/layout.ts";
import { Block, type Registers, Slot } from "./state.ts";

enum Lock {
  recursive = LockRecord.recursive / 4,
  link = LockRecord.link / 4,
  size = LockRecord.size / 4,
}

/** A free lock record of the current frame. If there is none, the expression stack moves down to make one. */
export function freeLockRecord(i32: Int32Array, registers: Registers): number {
  const { fp, sp } = registers;
  const top = i32[fp + Slot.monitorTop] >>> 2;
  for (let record = top; record < fp + Slot.monitorTop; record += Lock.size) if (i32[record] === 0) return record;
  for (let word = sp; word < top; word++) i32[word - Lock.size] = i32[word];
  registers.sp = sp - Lock.size;
  i32[fp + Slot.monitorTop] = (top - Lock.size) << 2;
  i32[top - Lock.size] = 0;
  return top - Lock.size;
}

/**
 * Locks `object` with `record`, if that needs no waiting. On failure, leaves the arguments of a `monitor_enter`
 * message.
 */
export function tryLock(i32: Int32Array, block: number, object: number, record: number): boolean {
  const newest = i32[block + Block.lockTop];
  const isLocked = (i32[object >>> 2] & Mark.locked) !== 0;
  if (isLocked && i32[newest >>> 2] !== object) {
    i32[block + Block.argument0] = object;
    i32[block + Block.argument1] = record << 2;
    return false;
  }
  i32[object >>> 2] |= Mark.locked;
  i32[record] = object;
  i32[record + Lock.recursive] = isLocked ? 1 : 0;
  i32[record + Lock.link] = newest;
  i32[block + Block.lockTop] = record << 2;
  return true;
}

/** Releases the thread's newest lock, if it is on `object`, belongs to the frame at `fp` and has nobody to wake. */
export function tryUnlock(i32: Int32Array, block: number, object: number, fp: number): boolean {
  const record = i32[block + Block.lockTop] >>> 2;
  if (record > fp || i32[record] !== object) return false;
  if (i32[record + Lock.recursive] === 0) {
    if (i32[object >>> 2] & Mark.contended) return false;
    i32[object >>> 2] &= ~Mark.locked;
  }
  i32[record] = 0;
  i32[block + Block.lockTop] = i32[record + Lock.link];
  return true;
}
