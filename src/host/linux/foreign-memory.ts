// Memory outside the arena, through koffi's views and the C library.
import type { ForeignMemory, Stack } from "../foreign-memory.ts";
import { MemoryViews } from "../node/memory-views.ts";
import type { MapMode } from "../posix/system.ts";
import { Libc } from "./libc.ts";
import { Mapping, MMAP, mapFile, Protection } from "./mappings.ts";

export class LinuxForeignMemory extends MemoryViews implements ForeignMemory {
  private readonly libc = new Libc();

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
      stack = { bottom, committed: bottom, top: bottom + size };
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

  protected strlen(address: number): number {
    return this.libc.call("size_t strlen(uintptr_t)", address);
  }
}
