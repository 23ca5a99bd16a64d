// Stands in for `mmap` where there is none: a mapping is a copy, whose changes are written back.

import { writeSync } from "node:fs";
import type { DiskFile } from "../../posix/disk-file.ts";
import { attempt } from "../../posix/errors.ts";
import type { MapMode } from "../../posix/system.ts";
import { listen } from "../listeners.ts";

const BLOCK = 4096;
const LARGEST_READ = 2 ** 30;

interface FileCopy {
  readonly file: DiskFile;
  readonly position: number;
  /** What the program sees. */
  readonly memory: Uint8Array;
  /** For a writable copy, what the file is known to hold. Only differences from it are written. */
  readonly saved: Uint8Array | undefined;
}

/** Keeps copies in step with this VM's own reads and writes of their files. */
export class FileCopies {
  private readonly copies = new Set<FileCopy>();
  private stopListening = (): void => {};
  private readonly writeAllBack = (): void => {
    for (const copy of this.copies) attempt(() => this.save(copy, 0, copy.memory.length));
  };

  /** Fills `memory` from a file. The result ends the copy. */
  add(file: DiskFile, position: number, memory: Uint8Array, mode: MapMode): () => void {
    let done = 0;
    for (let count = 1; count > 0 && done < memory.length; done += count)
      count = file.readAt(memory.subarray(done, done + LARGEST_READ), position + done);
    memory.fill(0, done);
    if (mode === "private") return () => {};
    const copy = { file: file.retain(), position, memory, saved: mode === "shared" ? memory.slice() : undefined };
    if (this.copies.size === 0) this.stopListening = listen(process, { exit: this.writeAllBack });
    this.copies.add(copy);
    return () => {
      this.save(copy, 0, memory.length);
      this.copies.delete(copy);
      if (this.copies.size === 0) this.stopListening();
      file.release();
    };
  }

  /** Syncs the file of the writable copy that `part` lies in. */
  sync({ byteOffset }: Uint8Array): void {
    for (const { file, memory, saved } of this.copies)
      if (saved && byteOffset >= memory.byteOffset && byteOffset < memory.byteOffset + memory.length) file.sync(false);
  }

  /** Called before a part of a file is read. */
  writeBack(file: DiskFile, position: number, length: number): void {
    if (this.copies.size === 0) return;
    for (const copy of this.copiesOf(file))
      this.save(copy, position - copy.position, position + length - copy.position);
  }

  /** Called after `count` of `bytes` were written to a file. */
  update(file: DiskFile, position: number, bytes: Uint8Array, count: number): void {
    if (this.copies.size === 0) return;
    for (const { memory, saved, position: origin } of this.copiesOf(file)) {
      const start = Math.max(position, origin);
      const end = Math.min(position + count, origin + memory.length);
      if (start >= end) continue;
      memory.set(bytes.subarray(start - position, end - position), start - origin);
      saved?.set(memory.subarray(start - origin, end - origin), start - origin);
    }
  }

  /** Writes the changes between two offsets in a copy. */
  private save({ file, position, memory, saved }: FileCopy, from: number, to: number): void {
    if (saved === undefined) return;
    const limit = Math.min(to, memory.length, file.size - position);
    for (let block = Math.max(from, 0); block < limit; block += BLOCK) {
      const end = Math.min(block + BLOCK, limit);
      if (Buffer.compare(memory.subarray(block, end), saved.subarray(block, end)) === 0) continue;
      let [first, last] = [block, end - 1];
      while (memory[first] === saved[first]) first++;
      while (memory[last] === saved[last]) last--;
      const changed = memory.slice(first, last + 1);
      this.update(
        file,
        position + first,
        changed,
        writeSync(file.hostFd, changed, 0, changed.length, position + first),
      );
    }
  }

  private copiesOf({ status }: DiskFile): FileCopy[] {
    return [...this.copies].filter(({ file }) => file.status.ino === status.ino && file.status.dev === status.dev);
  }
}
