// POSIX record locks. The class library itself keeps one VM's locks apart, so these only concern other processes.
import type { DiskFile } from "../../posix/disk-file.ts";
import { LockType } from "../../posix/system.ts";
import { readSystemFile } from "../files.ts";

/** Node has no locks. Those that Linux lists are respected, but other processes cannot see ours. */
export const respectListedLocks = (file: DiskFile, type: LockType, start: bigint, length: bigint): boolean =>
  type === LockType.none || !isLockedElsewhere(file, type, start, length);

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
