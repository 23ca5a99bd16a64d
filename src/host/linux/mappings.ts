// `mmap` and its relatives.
import type { MapMode } from "../posix/system.ts";
import type { Libc } from "./libc.ts";

export enum Protection {
  none = 0,
  read = 1,
  readWrite = 3,
  all = 7,
}

export enum Mapping {
  shared = 0x01,
  private = 0x02,
  fixed = 0x10,
  /** Private, anonymous, and with no swap space reserved. */
  zeroes = 0x4022,
}

export const MMAP = "intptr_t mmap(uintptr_t, size_t, int, int, int, int64_t)";

/** Returns the mapping's address. An `address` of 0 leaves the place to the kernel. */
export function mapFile(
  libc: Libc,
  address: number,
  length: number,
  fd: number,
  offset: number,
  mode: MapMode,
): number {
  const flags = (mode === "private" ? Mapping.private : Mapping.shared) | (address === 0 ? 0 : Mapping.fixed);
  return libc.call(MMAP, address, length, mode === "read" ? Protection.read : Protection.readWrite, flags, fd, offset);
}

/** Puts a file's pages in the place of memory, which is zero afterwards if this throws. */
export function mapOver(libc: Libc, memory: Uint8Array, fd: number, offset: number, mode: MapMode): number {
  const address = Number(libc.koffi.address(memory));
  try {
    return mapFile(libc, address, memory.length, fd, offset, mode);
  } catch (caught) {
    // A fixed mapping that fails may have taken away the pages that were there.
    clearPages(libc, address, memory.length);
    throw caught;
  }
}

/** Replaces pages with zeroed ones, which gives their memory back. */
export function clearPages(libc: Libc, address: number, length: number): void {
  libc.call(MMAP, address, length, Protection.readWrite, Mapping.zeroes | Mapping.fixed, -1, 0);
}
