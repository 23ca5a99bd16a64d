// Memory outside the arena on Windows. `malloc` is the Universal C Runtime's, as it is for `java.exe` and most DLLs.
import type { ForeignMemory, Stack } from "../../foreign-memory.ts";
import { PAGE_SIZE } from "../../machine-code.ts";
import { MemoryViews } from "../../node/memory-views.ts";
import { SystemError } from "../../posix/errors.ts";
import { type Win32, win32Functions } from "../../win32/api.ts";
import { Pages, Protection } from "./pages.ts";

const Ucrt = win32Functions("ucrtbase", {
  realloc: ["handle", "handle", "handle"],
  free: ["void", "handle"],
  strlen: ["handle", "handle"],
});

/** What a new stack has committed, and below that its guard pages, as many as Windows gives a thread. */
const FIRST_STACK_SIZE = 16 * PAGE_SIZE;
const GUARD_SIZE = 3 * PAGE_SIZE;

export class WindowsForeignMemory extends MemoryViews implements ForeignMemory {
  private readonly pages: Pages;

  constructor(private readonly win32: Win32) {
    super();
    this.pages = new Pages(win32);
  }

  reallocate(address: number, size: number): number {
    return this.win32.call(Ucrt.realloc, address, size);
  }

  free(address: number): void {
    this.win32.call(Ucrt.free, address);
  }

  mapFile(): number {
    throw new SystemError("ENOSYS");
  }

  unmap(): void {
    throw new SystemError("ENOSYS");
  }

  /** Laid out as a fiber's. C touches each page of a large frame in turn, and the system never commits the lowest. */
  allocateStack(size: number): Stack | undefined {
    const { pages } = this;
    const bottom = pages.reserve(size);
    if (bottom === 0) return undefined;
    const top = bottom + size;
    const committed = top - FIRST_STACK_SIZE;
    if (
      pages.commit(committed, FIRST_STACK_SIZE, Protection.readWrite) &&
      pages.commit(committed - GUARD_SIZE, GUARD_SIZE, Protection.stackGuard)
    )
      return { bottom, committed, top };
    pages.release(bottom);
    return undefined;
  }

  freeStack({ bottom }: Stack): void {
    this.pages.release(bottom);
  }

  protected strlen(address: number): number {
    return this.win32.call(Ucrt.strlen, address);
  }
}
