// Locks on whole files. Node has no call for them, but Darwin's `open` can take one, which also keeps out `fcntl`'s.
import { closeSync, constants, openSync } from "node:fs";
import type { DiskFile } from "../posix/disk-file.ts";
import { type ErrorCode, systemErrorOf } from "../posix/errors.ts";
import { LockType } from "../posix/system.ts";
import { volumePath } from "./files.ts";

const O_SHLOCK = 0x10;
const O_EXLOCK = 0x20;
/** How opening a `volumePath` fails where the volume has none, or where a sandbox or the mode forbids it. */
const OUT_OF_REACH: readonly (ErrorCode | undefined)[] = ["ENOENT", "ENOTSUP", "EINVAL", "EPERM", "EACCES"];

/** One VM's locks. The class library never asks for two that overlap. */
export class FileLocks {
  /** The function that ends each lock. */
  private readonly releases = new Map<DiskFile, () => void>();

  /** A lock on a part of a file, or on one that its `volumePath` does not reach, is granted and concerns no other process. */
  set(file: DiskFile, type: LockType, start: bigint, length: bigint): boolean {
    if (start !== 0n || length !== 0n) return true;
    this.releases.get(file)?.();
    if (type === LockType.none) return true;
    const access = type === LockType.shared ? constants.O_RDONLY | O_SHLOCK : constants.O_WRONLY | O_EXLOCK;
    try {
      this.hold(file, openSync(volumePath(file.hostFd), access | constants.O_NONBLOCK));
      return true;
    } catch (caught) {
      const code = systemErrorOf(caught)?.code;
      if (code === "EAGAIN") return false;
      if (OUT_OF_REACH.includes(code)) return true;
      throw caught;
    }
  }

  /** The lock lasts as long as `lockFd` is open, and must not outlast `file`. */
  private hold(file: DiskFile, lockFd: number): void {
    const release = (): void => {
      file.watchers.delete(releaseIfClosed);
      this.releases.delete(file);
      closeSync(lockFd);
    };
    const releaseIfClosed = (): void => (file.isOpen ? undefined : release());
    file.watchers.add(releaseIfClosed);
    this.releases.set(file, release);
  }
}
