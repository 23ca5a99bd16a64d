import { constants, fstatSync, openSync } from "node:fs";
import type { Surroundings } from "../surroundings.ts";
import { DiskFile } from "./disk-file.ts";
import { attempt, SystemError } from "./errors.ts";
import { FileCopies } from "./file-copies.ts";
import type { HostPath } from "./file-system.ts";
import { InheritedWriter } from "./inherited-writer.ts";
import type { Libc } from "./libc.ts";
import type { OpenFile } from "./open-file.ts";
import { SpecialFile } from "./special-file.ts";

const STANDARD_STREAMS = 3;

/**
 * One VM's file descriptors. They are not the process's: Node has no `dup` or `lseek`, and its sockets are no
 * descriptors at all.
 */
export class DescriptorTable {
  readonly copies = new FileCopies();
  /** A standard stream is `null` until it is first used. */
  private readonly files: (OpenFile | undefined | null)[] = [null, null, null];
  private lowestFree = STANDARD_STREAMS;

  constructor(
    private readonly surroundings: Surroundings,
    private readonly libc: () => Libc | undefined,
  ) {}

  get(fd: number): OpenFile {
    const file = this.find(fd);
    if (file === undefined) throw new SystemError("EBADF");
    return file;
  }

  find(fd: number): OpenFile | undefined {
    const file = this.files[fd];
    return file === null
      ? this.replace(fd, this.surroundings.standardStream(fd) ?? this.describe(fd, undefined))
      : file;
  }

  /** Gives a file the lowest free descriptor. */
  add(file: OpenFile): number {
    while (this.files[this.lowestFree] !== undefined) this.lowestFree++;
    this.replace(this.lowestFree, file);
    return this.lowestFree;
  }

  /** Makes `fd` refer to `file`, as `dup2` does. */
  replace(fd: number, file: OpenFile): OpenFile {
    const previous = this.files[fd];
    this.files[fd] = file.retain();
    previous?.release();
    return file;
  }

  close(fd: number): void {
    const file = this.get(fd);
    this.files[fd] = undefined;
    if (fd >= STANDARD_STREAMS) this.lowestFree = Math.min(this.lowestFree, fd);
    file.release();
  }

  /** Closes all that the VM has left open. */
  dispose(): void {
    for (const file of this.files.splice(0)) {
      if (file instanceof SpecialFile) file.isBorrowed = true;
      attempt(() => file?.release());
    }
  }

  /** O_NONBLOCK keeps a named pipe or a device from stopping the whole VM, and means nothing to other files. */
  open(path: HostPath, flags: number, mode = 0o666): number {
    return this.add(
      this.describe(openSync(this.surroundings.resolve(path), flags | constants.O_NONBLOCK, mode), flags),
    );
  }

  /** An inherited descriptor has no known `flags`. */
  private describe(hostFd: number, flags: number | undefined): OpenFile {
    const status = fstatSync(hostFd);
    const mayWait = status.isFIFO() || status.isSocket() || status.isCharacterDevice();
    if (!mayWait) return new DiskFile(hostFd, status, flags, this.copies);
    const mayBlock = flags === undefined && !status.isCharacterDevice();
    const writer = mayBlock ? new InheritedWriter(hostFd, status, this.libc) : undefined;
    const file = new SpecialFile(hostFd, status, flags, writer);
    file.isBorrowed = this.surroundings.isEmbedded;
    return file;
  }
}
