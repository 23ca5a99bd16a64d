// Generated code on x86-64 Linux: pages from `mmap`, and threads from `pthread_create`.
import { type MachineCode, PAGE_SIZE, type Page } from "../machine-code.ts";
import { attempt } from "../posix/errors.ts";
import { Libc } from "./libc.ts";
import { clearPages, Mapping, MMAP, Protection } from "./mappings.ts";

const MADV_HUGEPAGE = 14;

export class LinuxMachineCode implements MachineCode {
  readonly system = "linux";
  private readonly libc = new Libc();

  addressOf(bytes: Uint8Array): number {
    return Number(this.libc.koffi.address(bytes));
  }

  makeExecutable(address: number, length: number): boolean {
    return this.libc.attempt("int mprotect(uintptr_t, size_t, int)", address, length, Protection.all) === 0;
  }

  zero(address: number, length: number): void {
    this.libc.function("void memset(uintptr_t, int, size_t)")(address, 0, length);
  }

  preferHugePages(address: number, length: number): void {
    this.libc.attempt("int madvise(uintptr_t, size_t, int)", address, length, MADV_HUGEPAGE);
  }

  functionAt(address: number): (argument: number) => void {
    return this.libc.koffi.decode(BigInt(address), this.libc.koffi.proto("void", ["int"]));
  }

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

  clearPages(address: number, length: number): void {
    attempt(() => clearPages(this.libc, address, length));
  }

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
