import { closeSync, fdatasyncSync, fstatSync, fsyncSync, ftruncateSync, readSync, writeSync } from "node:fs";
import { DiskFile } from "../posix/disk-file.ts";
import { SystemError } from "../posix/errors.ts";
import type { FileStatus, Open } from "../posix/file-system.ts";

/** All that Node can do with a descriptor of a disk file, which is everything but to seek. */
export abstract class DescriptorFile extends DiskFile {
  /** An inherited descriptor has no known `flags`, and is never closed. */
  constructor(
    protected readonly fd: number,
    status: FileStatus,
    protected readonly flags: Open | undefined,
  ) {
    super(status);
  }

  override get hostFd(): number {
    return this.fd;
  }

  get size(): number {
    return fstatSync(this.fd).size;
  }

  readAt(into: Uint8Array, position: number | null): number {
    return readSync(this.fd, into, 0, into.length, position);
  }

  writeAt(from: Uint8Array, position: number | null): number {
    return writeSync(this.fd, from, 0, from.length, position);
  }

  truncate(size: number): void {
    if (size < 0) throw new SystemError("EINVAL");
    ftruncateSync(this.fd, size);
  }

  sync(withMetadata: boolean): void {
    (withMetadata ? fsyncSync : fdatasyncSync)(this.fd);
  }

  protected override close(): void {
    if (this.flags !== undefined) closeSync(this.fd);
  }
}
