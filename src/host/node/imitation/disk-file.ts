import { SystemError } from "../../posix/errors.ts";
import { type FileStatus, Open } from "../../posix/file-system.ts";
import { DescriptorFile } from "../descriptor-file.ts";
import { readSystemFile } from "../files.ts";
import type { FileCopies } from "./file-copies.ts";

/** Node has no `lseek`, so the position is kept here. */
export class NodeDiskFile extends DescriptorFile {
  private offset = 0;
  /**
   * Until the first seek the kernel's own offset is used, since other processes may share it. After that, each
   * transfer names its position.
   */
  private hasSought = false;

  constructor(
    fd: number,
    status: FileStatus,
    flags: Open | undefined,
    private readonly copies: FileCopies,
  ) {
    super(fd, status, flags);
  }

  override get position(): number {
    if (this.flags !== undefined || this.hasSought) return this.offset;
    return Number(readSystemFile(`/proc/self/fdinfo/${this.fd}`)?.match(/^pos:\s*(\d+)/)?.[1] ?? this.offset);
  }

  override seek(position: number): number {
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
    const count = this.writeAt(from, this.hasSought && !this.appends ? this.offset : null);
    this.offset = this.appends ? this.size : this.offset + count;
    return count;
  }

  override readAt(into: Uint8Array, position: number | null): number {
    this.copies.writeBack(this, position ?? this.offset, into.length);
    return super.readAt(into, position);
  }

  override writeAt(from: Uint8Array, position: number | null): number {
    const count = super.writeAt(from, position);
    if (!this.appends) this.copies.update(this, position ?? this.offset, from, count);
    return count;
  }

  override sync(withMetadata: boolean): void {
    this.copies.writeBack(this, 0, Number.POSITIVE_INFINITY);
    super.sync(withMetadata);
  }

  private get appends(): boolean {
    return ((this.flags ?? 0) & Open.append) !== 0;
  }
}
