// A file on a disk, or a device such as NUL, by its handle.

import { DiskFile } from "../posix/disk-file.ts";
import type { FileStatus } from "../posix/file-system.ts";
import { type Win32, Win32Error } from "./api.ts";
import { STD_INPUT_HANDLE } from "./constants.ts";
import { Kernel32 } from "./dlls.ts";
import { Win32Code } from "./errors.ts";

/** `GetFileType`'s answers. */
export enum FileType {
  unknown,
  disk,
  character,
  pipe,
}

const [FILE_BEGIN, FILE_CURRENT] = [0, 1];
const FILE_END_OF_FILE_INFO = 6;
/** As the offset of a write, this stands for the file's end. */
const AT_END = -1;

/** The process's handle for one of the descriptors 0 to 2. */
export const standardHandle = (win32: Win32, fd: number): number =>
  win32.call(Kernel32.GetStdHandle, STD_INPUT_HANDLE - fd);

/** An `OVERLAPPED` that only names a position. */
const at = (position: number): BigInt64Array => BigInt64Array.of(0n, 0n, BigInt(position), 0n);

/** Shared code asks only what kind of file it has. The other members of a status are POSIX's. */
function statusOf(win32: Win32, handle: number): FileStatus {
  const isOfType = (type: FileType) => (): boolean => win32.call(Kernel32.GetFileType, handle) === type;
  return {
    ...{ mode: 0, uid: 0, size: 0, dev: 0, ino: 0, rdev: 0, mtimeMs: 0 },
    isFile: isOfType(FileType.disk),
    isCharacterDevice: isOfType(FileType.character),
    isFIFO: isOfType(FileType.pipe),
    isDirectory: () => false,
    isSocket: () => false,
  };
}

/** Its failures are `Win32Error`s. */
export class HandleFile extends DiskFile {
  /** Windows has no such mode, so the library keeps it in the `FileDescriptor`. */
  appends = false;
  private readonly count = new Uint32Array(1);
  private readonly long = new BigInt64Array(1);

  /** The process goes on using a standard handle, which is therefore never closed. */
  constructor(
    private readonly win32: Win32,
    readonly handle: number,
    private readonly isStandard = false,
  ) {
    super(statusOf(win32, handle));
  }

  get size(): number {
    this.win32.check(Kernel32.GetFileSizeEx, this.handle, this.long);
    return Number(this.long[0]);
  }

  override get position(): number {
    return this.movePointer(0, FILE_CURRENT);
  }

  override seek(position: number): number {
    return this.movePointer(position, FILE_BEGIN);
  }

  override read(into: Uint8Array): number {
    return this.readFile(into, null);
  }

  override write(from: Uint8Array): number {
    return this.writeFile(from, this.appends ? at(AT_END) : null);
  }

  readAt(into: Uint8Array, position: number | null): number {
    return position === null ? this.read(into) : this.keepingPosition(() => this.readFile(into, at(position)));
  }

  writeAt(from: Uint8Array, position: number | null): number {
    return position === null ? this.write(from) : this.keepingPosition(() => this.writeFile(from, at(position)));
  }

  truncate(size: number): void {
    const end = BigInt64Array.of(BigInt(size));
    this.win32.check(Kernel32.SetFileInformationByHandle, this.handle, FILE_END_OF_FILE_INFO, end, end.byteLength);
  }

  /** Java may sync a file that it can only read, which Windows refuses. */
  sync(): void {
    if (!this.win32.call(Kernel32.FlushFileBuffers, this.handle)) this.failUnless(Win32Code.accessDenied);
  }

  protected override close(): void {
    if (!this.isStandard) this.win32.check(Kernel32.CloseHandle, this.handle);
  }

  private readFile(into: Uint8Array, overlapped: BigInt64Array | null): number {
    const { win32, handle, count } = this;
    if (win32.call(Kernel32.ReadFile, handle, into, into.length, count, overlapped)) return count[0];
    this.failUnless(Win32Code.handleEof, Win32Code.brokenPipe);
    return 0;
  }

  private writeFile(from: Uint8Array, overlapped: BigInt64Array | null): number {
    this.win32.check(Kernel32.WriteFile, this.handle, from, from.length, this.count, overlapped);
    return this.count[0];
  }

  private movePointer(distance: number, from: number): number {
    this.win32.check(Kernel32.SetFilePointerEx, this.handle, BigInt(distance), this.long, from);
    return Number(this.long[0]);
  }

  /** On Windows even a transfer that names its position moves the file's own. */
  private keepingPosition(transfer: () => number): number {
    const { position } = this;
    try {
      return transfer();
    } finally {
      this.seek(position);
    }
  }

  private failUnless(...harmless: Win32Code[]): void {
    const code = this.win32.lastError();
    if (!harmless.includes(code)) throw new Win32Error(code);
  }
}
