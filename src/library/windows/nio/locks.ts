// Locks on parts of files.

import { Win32Error } from "../../../host/win32/api.ts";
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { Win32Code } from "../../../host/win32/errors.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { Overlapped } from "./completion-ports.ts";
import { halves } from "./covers.ts";

const LOCKFILE_FAIL_IMMEDIATELY = 1;
const LOCKFILE_EXCLUSIVE_LOCK = 2;

/** `state` has the position. Only a handle for overlapped I/O may ask for a lock that `isQueued` behind those of others. */
export function beginLock(
  vm: Runtime,
  handle: number,
  length: bigint,
  isShared: boolean,
  isQueued: boolean,
  state: Buffer,
): boolean {
  const { low, high } = halves(length);
  const flags = (isShared ? 0 : LOCKFILE_EXCLUSIVE_LOCK) | (isQueued ? 0 : LOCKFILE_FAIL_IMMEDIATELY);
  const isGranted = vm.host.win32.call(Kernel32.LockFileEx, handle, flags, 0, low, high, state);
  // Wine leaves the status of a granted lock unwritten.
  if (isGranted) state.writeInt32LE(0, Overlapped.status);
  return isGranted;
}

/** Makes a call that waits for no other process to its end. False if it fails with the error `refusal`. */
function change(
  vm: Runtime,
  handle: number,
  start: bigint,
  refusal: number,
  begin: (state: Buffer) => boolean,
): boolean {
  const { win32 } = vm.host;
  const state = Buffer.from(new ArrayBuffer(Overlapped.size));
  state.writeBigInt64LE(start, Overlapped.position);
  if (begin(state)) return true;
  const isPending = win32.lastError() === Win32Code.ioPending;
  if (isPending && win32.call(Kernel32.GetOverlappedResult, handle, state, new Int32Array(1), true)) return true;
  if (win32.lastError() === refusal) return false;
  throw new Win32Error(win32.lastError());
}

export const tryLock = (vm: Runtime, handle: number, start: bigint, length: bigint, isShared: boolean): boolean =>
  change(vm, handle, start, Win32Code.lockViolation, (state) => beginLock(vm, handle, length, isShared, false, state));

export function unlock(vm: Runtime, handle: number, start: bigint, length: bigint): void {
  const { low, high } = halves(length);
  const begin = (state: Buffer) => vm.host.win32.call(Kernel32.UnlockFileEx, handle, 0, low, high, state);
  change(vm, handle, start, Win32Code.notLocked, begin);
}
