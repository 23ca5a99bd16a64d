// Locks on whole files. Node has no call for them, but Darwin's `open` can take one, which also keeps out `fcntl`'s.
import { closeSync, constants, openSync } from "node:fs";
import type { DiskFile } from "../posix/disk-file.ts";
import { systemErrorOf } from "../posix/errors.ts";
import { LockType } from "../posix/system.ts";
import { volumePath } from "./files.ts";

const O_SHLOCK = 0x10;
const O_EXLOCK = 0x20;

/** One VM's locks. The class library never asks for two that overlap. */
export class FileLocks {
  /** The function that ends each lock. */
  private readonly releases = new Map<DiskFile, () => void>();

  /** A lock on a part of a file, or on a volume that has no `volumePath`, is granted and concerns no other process. */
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
      if (code !== "EAGAIN" && code !== "ENOENT" && code !== "ENOTSUP") throw caught;
      return code !== "EAGAIN";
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
