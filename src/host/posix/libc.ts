// The few system calls that Node lacks and that nothing can imitate. Only the native engine's VMs use them.
import { loadKoffi } from "../koffi.ts";
import { errorOfNumber } from "./errors.ts";

const F_SETLK = 6;
const O_CLOEXEC = 0x80000;
const BILLION = 1_000_000_000n;

export enum LockType {
  shared,
  exclusive,
  none,
}

/** For x86-64 Linux. */
export class Libc {
  private readonly koffi = loadKoffi();
  private readonly library = this.koffi.load("libc.so.6");
  private readonly functions = new Map<string, (...parameters: unknown[]) => number | bigint>();

  /** Does not wait. A `length` of 0 reaches to any end. */
  setLock(fd: number, type: LockType, start: bigint, length: bigint): void {
    this.call("int fcntl(int, int, void *)", fd, F_SETLK, BigInt64Array.of(BigInt(type), start, length, 0n));
  }

  /** The reading end, then the writing end. */
  pipe(): [number, number] {
    const ends = new Int32Array(2);
    this.call("int pipe2(void *, int)", ends, O_CLOEXEC);
    return [ends[0], ends[1]];
  }

  /** Times are in nanoseconds. */
  futimens(fd: number, accessed: bigint, modified: bigint): void {
    const split = (time: bigint): bigint[] => {
      const nanoseconds = ((time % BILLION) + BILLION) % BILLION;
      return [(time - nanoseconds) / BILLION, nanoseconds];
    };
    this.call("int futimens(int, void *)", fd, BigInt64Array.of(...split(accessed), ...split(modified)));
  }

  /** Calls the function with this C prototype, which fails by returning -1. */
  call(prototype: string, ...parameters: unknown[]): number {
    let target = this.functions.get(prototype);
    if (target === undefined) {
      target = this.library.func(prototype);
      this.functions.set(prototype, target);
    }
    const result = Number(target(...parameters));
    if (result === -1) throw errorOfNumber(this.koffi.errno());
    return result;
  }
}
