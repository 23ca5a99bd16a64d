// What it takes to run generated code in this process: addresses, page protection, and calls both ways.

import { IS_NATIVE_HOST, Libc } from "./linux/libc.ts";
import { clearPages, Mapping, MMAP, Protection } from "./linux/mappings.ts";
import { attempt } from "./posix/errors.ts";

const MADV_HUGEPAGE = 14;

export const PAGE_SIZE = 4096;

/** A page of its own that may hold code. */
export interface Page {
  readonly address: number;
  readonly bytes: Uint8Array;
}

/** For x86-64 Linux. Process addresses fit in a number. */
export class MachineCode {
  private constructor(private readonly libc: Libc) {}

  /** Undefined on a host where generated code cannot run. */
  static open(): MachineCode | undefined {
    if (!IS_NATIVE_HOST) return undefined;
    try {
      return new MachineCode(new Libc());
    } catch {
      return undefined;
    }
  }

  addressOf(bytes: Uint8Array): number {
    return Number(this.libc.koffi.address(bytes));
  }

  /** Tells whether the system allows it. */
  makeExecutable(address: number, length: number): boolean {
    return this.libc.attempt("int mprotect(uintptr_t, size_t, int)", address, length, Protection.all) === 0;
  }

  /** Asks for pages of 2 MiB, which the system may or may not give. */
  preferHugePages(address: number, length: number): void {
    this.libc.attempt("int madvise(uintptr_t, size_t, int)", address, length, MADV_HUGEPAGE);
  }

  /** The generated function at `address`, which takes one 32-bit integer. */
  functionAt(address: number): (argument: number) => void {
    return this.libc.koffi.decode(BigInt(address), this.libc.koffi.proto("void", ["int"]));
  }

  /** The address of a C function that the process has loaded, or 0. */
  symbol(name: string): number {
    return this.libc.attempt("uintptr_t dlsym(uintptr_t, const char *)", 0, name);
  }

  allocatePage(): Page | undefined {
    const address = this.libc.attempt(MMAP, 0, PAGE_SIZE, Protection.all, Mapping.zeroes, -1, 0);
    return address < 0
      ? undefined
      : { address, bytes: new Uint8Array(this.libc.koffi.view(BigInt(address), PAGE_SIZE)) };
  }

  freePage({ address }: Page): void {
    this.libc.attempt("int munmap(uintptr_t, size_t)", address, PAGE_SIZE);
  }

  /** Replaces pages with zeroed ones, which gives their memory back. */
  clearPages(address: number, length: number): void {
    attempt(() => clearPages(this.libc, address, length));
  }

  /** Runs the generated function at `address` on a new thread. Undefined if there is no thread to be had. */
  startThread(address: number, argument: number): bigint | undefined {
    const handle = new BigUint64Array(1);
    const error = this.libc.attempt(
      "int pthread_create(void *, uintptr_t, uintptr_t, uintptr_t)",
      handle,
      0,
      address,
      argument,
    );
    return error === 0 ? handle[0] : undefined;
  }

  joinThread(handle: bigint): void {
    this.libc.attempt("int pthread_join(uint64_t, uintptr_t)", handle, 0);
  }
}
