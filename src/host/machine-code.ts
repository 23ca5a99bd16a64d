// What it takes to run generated code in this process: addresses, page protection, and calls both ways.
import { type Koffi, loadKoffi } from "./koffi.ts";

type CFunction = (...parameters: unknown[]) => number | bigint;

enum Protection {
  readWrite = 3,
  all = 7,
}

enum Mapping {
  private = 0x02,
  fixed = 0x10,
  anonymous = 0x20,
  noReserve = 0x4000,
}

const MADV_HUGEPAGE = 14;

export const IS_NATIVE_HOST = process.platform === "linux" && process.arch === "x64";
export const PAGE_SIZE = 4096;

/** A page of its own that may hold code. */
export interface Page {
  readonly address: number;
  readonly bytes: Uint8Array;
}

/** For x86-64 Linux. Process addresses fit in a number. */
export class MachineCode {
  private readonly process: ReturnType<Koffi["load"]>;
  private readonly functions = new Map<string, CFunction>();

  private constructor(private readonly koffi: Koffi) {
    this.process = koffi.load(null);
  }

  /** Undefined on a host where generated code cannot run. */
  static open(): MachineCode | undefined {
    if (!IS_NATIVE_HOST) return undefined;
    try {
      return new MachineCode(loadKoffi());
    } catch {
      return undefined;
    }
  }

  addressOf(bytes: Uint8Array): number {
    return Number(this.koffi.address(bytes));
  }

  /** Tells whether the system allows it. */
  makeExecutable(address: number, length: number): boolean {
    return this.call("int mprotect(uintptr_t, size_t, int)", address, length, Protection.all) === 0;
  }

  /** Asks for pages of 2 MiB, which the system may or may not give. */
  preferHugePages(address: number, length: number): void {
    this.call("int madvise(uintptr_t, size_t, int)", address, length, MADV_HUGEPAGE);
  }

  /** The generated function at `address`, which takes one 32-bit integer. */
  functionAt(address: number): (argument: number) => void {
    return this.koffi.decode(BigInt(address), this.koffi.proto("void", ["int"]));
  }

  /** The address of a C function that the process has loaded, or 0. */
  symbol(name: string): number {
    return this.call("uintptr_t dlsym(uintptr_t, const char *)", 0, name);
  }

  allocatePage(): Page | undefined {
    const address = this.map(0, PAGE_SIZE, Protection.all, Mapping.private | Mapping.anonymous, -1, 0);
    return address === -1 ? undefined : { address, bytes: new Uint8Array(this.koffi.view(BigInt(address), PAGE_SIZE)) };
  }

  freePage({ address }: Page): void {
    this.call("int munmap(uintptr_t, size_t)", address, PAGE_SIZE);
  }

  /** Replaces pages with zeroed ones, which gives their memory back. */
  clearPages(address: number, length: number): void {
    const flags = Mapping.fixed | Mapping.private | Mapping.anonymous | Mapping.noReserve;
    this.map(address, length, Protection.readWrite, flags, -1, 0);
  }

  /** Runs the generated function at `address` on a new thread. Undefined if there is no thread to be had. */
  startThread(address: number, argument: number): bigint | undefined {
    const handle = new BigUint64Array(1);
    const error = this.call(
      "int pthread_create(void *, uintptr_t, uintptr_t, uintptr_t)",
      handle,
      0,
      address,
      argument,
    );
    return error === 0 ? handle[0] : undefined;
  }

  joinThread(handle: bigint): void {
    this.call("int pthread_join(uint64_t, uintptr_t)", handle, 0);
  }

  private map(address: number, length: number, protection: number, flags: number, fd: number, offset: number): number {
    return this.call(
      "intptr_t mmap(uintptr_t, size_t, int, int, int, int64_t)",
      address,
      length,
      protection,
      flags,
      fd,
      offset,
    );
  }

  private call(prototype: string, ...parameters: unknown[]): number {
    let target = this.functions.get(prototype);
    if (target === undefined) {
      target = this.process.func(prototype) as CFunction;
      this.functions.set(prototype, target);
    }
    return Number(target(...parameters));
  }
}
