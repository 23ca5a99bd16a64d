// POSIX record locks. The class library itself keeps one VM's locks apart, so these only concern other processes.
import type { DiskFile } from "./disk-file.ts";
import { systemErrorOf } from "./errors.ts";
import { readSystemFile } from "./file-system.ts";
import { type Libc, LockType } from "./libc.ts";

/**
 * Returns false if another process is in the way. A `length` of 0 reaches to any end. With no C library to call, the
 * locks that Linux lists are respected, but other processes cannot see ours.
 */
export function setLock(
  libc: Libc | undefined,
  file: DiskFile,
  type: LockType,
  start: bigint,
  length: bigint,
): boolean {
  if (libc === undefined) return type === LockType.none || !isLockedElsewhere(file, type, start, length);
  try {
    libc.setLock(file.hostFd, type, start, length);
    return true;
  } catch (caught) {
    const code = systemErrorOf(caught)?.code;
    if (code === "EAGAIN" || code === "EACCES") return false;
    throw caught;
  }
}

function isLockedElsewhere({ status }: DiskFile, type: LockType, start: bigint, length: bigint): boolean {
  const locks = (readSystemFile("/proc/locks") ?? "").matchAll(
    /^\d+: (?:POSIX|OFDLCK) +\w+ +(READ|WRITE) +\S+ \w+:(\w+):(\d+) (\d+) (\w+)$/gm,
  );
  return [...locks].some(
    ([, kind, minor, inode, first, last]) =>
      Number(inode) === status.ino &&
      (Number.parseInt(minor, 16) & 0xff) === status.dev % 0x100 &&
      (kind === "WRITE" || type === LockType.exclusive) &&
      (last === "EOF" || BigInt(last) >= start) &&
      (length === 0n || BigInt(first) < start + length),
  );
}
