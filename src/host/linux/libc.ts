// The C library of Linux, glibc or musl, through koffi.
import { loadKoffi } from "../node/koffi.ts";
import { errorOfNumber, SystemError } from "../posix/errors.ts";
import { WOULD_BLOCK } from "../posix/open-file.ts";

/** The flag of `open`, `pipe2`, `socket`, `eventfd` and their like. */
export const CLOEXEC = 0x80000;
export const F_DUPFD_CLOEXEC = 1030;

const EINTR = new SystemError("EINTR").errno;
const EAGAIN = new SystemError("EAGAIN").errno;

type CFunction = (...parameters: unknown[]) => number | bigint;

export const cString = (text: string | Uint8Array): Buffer => Buffer.concat([Buffer.from(text), Buffer.alloc(1)]);

/** Declaring a function is slow, and holds for the whole process. */
const functions = new Map<string, CFunction>();
let library: import("koffi").LibraryHandle | undefined;

/** A function is named by its C prototype, and fails by returning -1. A typed array is passed as its address. */
export class Libc {
  readonly koffi = loadKoffi();

  /** Throws on failure. */
  call(prototype: string, ...parameters: unknown[]): number {
    const result = this.invoke(prototype, parameters);
    if (result < 0) throw errorOfNumber(-result);
    return result;
  }

  /** Throws on failure, but for EAGAIN, which gives `WOULD_BLOCK`. */
  transfer(prototype: string, ...parameters: unknown[]): number {
    const result = this.invoke(prototype, parameters);
    if (result === -EAGAIN) return WOULD_BLOCK;
    if (result < 0) throw errorOfNumber(-result);
    return result;
  }

  /** Gives the negated `errno` on failure. */
  attempt(prototype: string, ...parameters: unknown[]): number {
    return this.invoke(prototype, parameters);
  }

  /** Throws if the C library is too old to have the function. */
  function(prototype: string): CFunction {
    let target = functions.get(prototype);
    if (target === undefined) {
      library ??= this.koffi.load(null);
      target = library.func(prototype) as CFunction;
      functions.set(prototype, target);
    }
    return target;
  }

  /** A live view of C's memory. */
  view(address: bigint, length: number): Buffer {
    return Buffer.from(this.koffi.view(address, length));
  }

  private invoke(prototype: string, parameters: unknown[]): number {
    const target = this.function(prototype);
    for (;;) {
      const result = Number(target(...parameters));
      if (result !== -1) return result;
      const errno = this.koffi.errno();
      if (errno !== EINTR) return -errno;
    }
  }
}
