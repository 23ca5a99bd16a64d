import { SystemError } from "./errors.ts";
import type { FileStatus } from "./file-system.ts";
import { OpenFile, Poll } from "./open-file.ts";

/** A regular file, a folder, or a device such as /dev/null: it has positions, and never makes its reader wait. */
export abstract class DiskFile extends OpenFile {
  /** `status` is as it was on opening. */
  constructor(readonly status: FileStatus) {
    super();
  }

  abstract get size(): number;
  /** A `position` of null stands for the kernel's own, which then moves. */
  abstract readAt(into: Uint8Array, position: number | null): number;
  abstract writeAt(from: Uint8Array, position: number | null): number;
  abstract truncate(size: number): void;
  abstract sync(withMetadata: boolean): void;

  override available(): number {
    return this.size - this.position;
  }

  poll(): Poll {
    return Poll.in | Poll.out;
  }
}

export const isRegular = (file: OpenFile): file is DiskFile => file instanceof DiskFile && file.status.isFile();

/** For the calls that need positions. */
export function seekable(file: OpenFile): DiskFile {
  if (!(file instanceof DiskFile)) throw new SystemError("ESPIPE");
  return file;
}
