// The process's memory outside the arena: what `malloc` gives, mapped files, and the stacks that C runs on.

import type { MapMode } from "./posix/system.ts";

export interface Stack {
  /** The lowest usable address, and the first address above the stack. */
  readonly bottom: number;
  readonly top: number;
  /** The lowest address that is committed at first. The system commits the rest as the stack grows. */
  readonly committed: number;
}

/** Nothing here checks an address: a wrong one faults, as it would in C. */
export interface ForeignMemory {
  /** A live view. */
  bytes(address: number, length: number): Uint8Array;
  /** A view in which the value at `address` lies at `indexOf(address)`. */
  window(address: number): DataView;
  indexOf(address: number): number;
  int(address: number): number;
  pointer(address: number): number;
  setPointer(address: number, target: number): void;
  /** A live view of a C string, without its terminator. */
  string(address: number): Uint8Array;
  /** As `realloc`: an address of 0 asks for a new block, and a result of 0 means that there is no room. */
  reallocate(address: number, size: number): number;
  free(address: number): void;
  /** For the Unix build of the library. The Windows build maps a file's handle itself. */
  mapFile(fd: number, offset: number, length: number, mode: MapMode): number;
  unmap(address: number, length: number): void;
  /**
   * Maps a stack above a guard that even a large frame does not step over. Only the pages that get used take memory.
   * Undefined if the system refuses.
   */
  allocateStack(size: number): Stack | undefined;
  freeStack(stack: Stack): void;
}
