import {
  closeSync,
  fdatasyncSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  readSync,
  type Stats,
  writeSync,
} from "node:fs";
import { SystemError } from "./errors.ts";
import { OpenFile, Poll } from "./open-file.ts";

/** A regular file, a folder, or a device such as /dev/null: it has positions, and never makes its reader wait. */
export abstract class DiskFile extends OpenFile {
  /** `status` is as it was on opening. An inherited descriptor has no known `flags`, and is never closed. */
  constructor(
    protected readonly fd: number,
    readonly status: Stats,
    protected readonly flags: number | undefined,
  ) {
    super();
  }

  override get hostFd(): number {
    return this.fd;
  }

  get size(): number {
    return fstatSync(this.fd).size;
  }

  /** A `position` of null stands for the kernel's own, which then moves. */
  readAt(into: Uint8Array, position: number | null): number {
    return readSync(this.fd, into, 0, into.length, position);
  }

  writeAt(from: Uint8Array, position: number | null): number {
    return writeSync(this.fd, from, 0, from.length, position);
  }

  override available(): number {
    return this.size - this.position;
  }

  truncate(size: number): void {
    if (size < 0) throw new SystemError("EINVAL");
    ftruncateSync(this.fd, size);
  }

  sync(withMetadata: boolean): void {
    (withMetadata ? fsyncSync : fdatasyncSync)(this.fd);
  }

  poll(): Poll {
    return Poll.in | Poll.out;
  }

  protected override close(): void {
    if (this.flags !== undefined) closeSync(this.fd);
  }
}

/** For the calls that need positions. */
export function seekable(file: OpenFile): DiskFile {
  if (!(file instanceof DiskFile)) throw new SystemError("ESPIPE");
  return file;
}
