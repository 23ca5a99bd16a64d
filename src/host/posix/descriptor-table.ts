import type { Host } from "../host.ts";
import { attempt, SystemError } from "./errors.ts";
import type { HostPath, Open } from "./file-system.ts";
import type { OpenFile } from "./open-file.ts";
import type { System } from "./system.ts";

const STANDARD_STREAMS = 3;

/** One VM's file descriptors. Their numbers are not the process's, since a file may be one of Node's streams. */
export class DescriptorTable {
  /** A standard stream is `null` until it is first used. */
  private readonly files: (OpenFile | undefined | null)[] = [null, null, null];
  private lowestFree = STANDARD_STREAMS;
  readonly system: System;

  constructor(private readonly host: Host) {
    this.system = host.openSystem();
  }

  get(fd: number): OpenFile {
    const file = this.find(fd);
    if (file === undefined) throw new SystemError("EBADF");
    return file;
  }

  find(fd: number): OpenFile | undefined {
    const file = this.files[fd];
    return file === null
      ? this.replace(fd, this.host.surroundings.standardStream(fd) ?? this.describe(fd, undefined))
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
      if (file) file.isBorrowed = true;
      attempt(() => file?.release());
    }
    this.system.dispose();
  }

  open(path: HostPath, flags: Open, mode = 0o666): number {
    const { files, surroundings } = this.host;
    return this.add(this.describe(files.open(surroundings.resolve(path), flags, mode), flags));
  }

  /** An inherited descriptor has no known `flags`. */
  private describe(hostFd: number, flags: Open | undefined): OpenFile {
    const file = this.system.fileFor(hostFd, this.host.files.statusOf(hostFd), flags);
    file.isBorrowed = this.host.surroundings.isEmbedded;
    return file;
  }
}
