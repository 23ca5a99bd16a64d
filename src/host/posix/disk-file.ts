import {
  closeSync,
  constants,
  fdatasyncSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  readFileSync,
  readSync,
  type Stats,
  writeSync,
} from "node:fs";
import { attempt, SystemError } from "./errors.ts";
import type { FileCopies } from "./file-copies.ts";
import { OpenFile, Poll } from "./open-file.ts";

/** A regular file, a folder or a block device: it has positions, and never makes its reader wait. */
export class DiskFile extends OpenFile {
  private offset = 0;
  /**
   * Until the first seek the kernel's own offset is used, since other processes may share it. After that, each
   * transfer names its position.
   */
  private hasSought = false;

  /** `status` is as it was on opening. An inherited descriptor has no known `flags`, and is never closed. */
  constructor(
    private readonly fd: number,
    readonly status: Stats,
    readonly flags: number | undefined,
    private readonly copies: FileCopies,
  ) {
    super();
  }

  override get hostFd(): number {
    return this.fd;
  }

  get size(): number {
    return fstatSync(this.fd).size;
  }

  get position(): number {
    if (this.flags !== undefined || this.hasSought) return this.offset;
    const info = attempt(() => readFileSync(`/proc/self/fdinfo/${this.fd}`, "latin1"));
    return Number(info?.match(/^pos:\s*(\d+)/)?.[1] ?? this.offset);
  }

  seek(position: number): number {
    if (position < 0 || position > Number.MAX_SAFE_INTEGER) throw new SystemError("EINVAL");
    this.hasSought = true;
    this.offset = position;
    return position;
  }

  override read(into: Uint8Array): number {
    const count = this.readAt(into, this.hasSought ? this.offset : null);
    this.offset += count;
    return count;
  }

  override write(from: Uint8Array): number {
    // Only Linux ignores the position of a write that appends. Darwin would overwrite what is there.
    const appends = ((this.flags ?? 0) & constants.O_APPEND) !== 0;
    const count = this.writeAt(from, this.hasSought && !appends ? this.offset : null);
    this.offset = appends ? this.size : this.offset + count;
    return count;
  }

  readAt(into: Uint8Array, position: number | null): number {
    this.copies.writeBack(this, position ?? this.offset, into.length);
    return readSync(this.fd, into, 0, into.length, position);
  }

  writeAt(from: Uint8Array, position: number | null): number {
    const count = writeSync(this.fd, from, 0, from.length, position);
    if (((this.flags ?? 0) & constants.O_APPEND) === 0) this.copies.update(this, position ?? this.offset, from, count);
    return count;
  }

  /** Reads until `into` is full or the file ends. */
  readFully(into: Uint8Array, position: number): number {
    let done = 0;
    for (let count = 1; count > 0 && done < into.length; done += count)
      count = this.readAt(into.subarray(done, done + 2 ** 30), position + done);
    return done;
  }

  override available(): number {
    return this.size - this.position;
  }

  truncate(size: number): void {
    if (size < 0) throw new SystemError("EINVAL");
    ftruncateSync(this.fd, size);
  }

  sync(withMetadata: boolean): void {
    this.copies.writeBack(this, 0, Number.POSITIVE_INFINITY);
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
