// Memory outside the arena, through koffi's views and the C library.
import type { ForeignMemory, Stack } from "../foreign-memory.ts";
import { loadKoffi } from "../node/koffi.ts";
import type { MapMode } from "../posix/system.ts";
import { Libc } from "./libc.ts";
import { Mapping, MMAP, mapFile, Protection } from "./mappings.ts";

/** A view is slow to make, so views of the address space are kept. Each covers two steps, and overlaps the next. */
const WINDOW_STEP = 256 * 1024;
const MAX_WINDOWS = 1024;

export class LinuxForeignMemory implements ForeignMemory {
  private readonly koffi = loadKoffi();
  private readonly libc = new Libc();
  private readonly windows = new Map<number, DataView>();

  bytes(address: number, length: number): Uint8Array {
    if (length === 0) return new Uint8Array(0);
    if (length > WINDOW_STEP) return new Uint8Array(this.koffi.view(BigInt(address), length));
    return new Uint8Array(this.window(address).buffer, this.indexOf(address), length);
  }

  window(address: number): DataView {
    const number = Math.floor(address / WINDOW_STEP);
    let window = this.windows.get(number);
    if (window === undefined) {
      if (this.windows.size === MAX_WINDOWS) this.windows.clear();
      window = new DataView(this.koffi.view(BigInt(number * WINDOW_STEP), 2 * WINDOW_STEP));
      this.windows.set(number, window);
    }
    return window;
  }

  indexOf(address: number): number {
    return address & (WINDOW_STEP - 1);
  }

  int(address: number): number {
    return this.window(address).getInt32(this.indexOf(address), true);
  }

  pointer(address: number): number {
    return (this.int(address) >>> 0) + 2 ** 32 * this.int(address + 4);
  }

  setPointer(address: number, target: number): void {
    this.window(address).setBigInt64(this.indexOf(address), BigInt(target), true);
  }

  string(address: number): Uint8Array {
    const near = this.bytes(address, WINDOW_STEP);
    let length = 0;
    while (length < WINDOW_STEP && near[length] !== 0) length++;
    return this.bytes(address, length < WINDOW_STEP ? length : this.libc.call("size_t strlen(uintptr_t)", address));
  }

  reallocate(address: number, size: number): number {
    return this.libc.call("uintptr_t realloc(uintptr_t, size_t)", address, size);
  }

  free(address: number): void {
    this.libc.call("void free(uintptr_t)", address);
  }

  mapFile(fd: number, offset: number, length: number, mode: MapMode): number {
    return mapFile(this.libc, 0, length, fd, offset, mode);
  }

  unmap(address: number, length: number): void {
    this.libc.call("int munmap(uintptr_t, size_t)", address, length);
  }

  allocateStack(size: number): Stack | undefined {
    let stack: Stack | undefined;
    try {
      const bottom = this.libc.call(MMAP, 0, 2 * size, Protection.none, Mapping.zeroes, -1, 0) + size;
      stack = { bottom, top: bottom + size };
      this.libc.call("int mprotect(uintptr_t, size_t, int)", bottom, size, Protection.readWrite);
      return stack;
    } catch {
      if (stack !== undefined) this.freeStack(stack);
      return undefined;
    }
  }

  freeStack({ bottom, top }: Stack): void {
    const size = top - bottom;
    this.unmap(bottom - size, 2 * size);
  }
}
