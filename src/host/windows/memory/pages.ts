// Windows's virtual memory, which is first reserved and then committed.
import { type Win32, win32Functions } from "../../win32/api.ts";

const Kernel32 = win32Functions("kernel32", {
  VirtualAlloc: ["handle", "handle", "handle", "uint", "uint"],
  VirtualFree: ["bool", "handle", "handle", "uint"],
});

enum Operation {
  commit = 0x1000,
  reserve = 0x2000,
  decommit = 0x4000,
  release = 0x8000,
}

export enum Protection {
  none = 0x01,
  readWrite = 0x04,
  all = 0x40,
  /** The first touch of such a page makes the system grow the stack that it is in. */
  stackGuard = 0x104,
}

export class Pages {
  constructor(private readonly win32: Win32) {}

  /** Gives 0 if there is no room. */
  reserve(length: number): number {
    return this.win32.call(Kernel32.VirtualAlloc, 0, length, Operation.reserve, Protection.none);
  }

  commit(address: number, length: number, protection: Protection): boolean {
    return this.win32.call(Kernel32.VirtualAlloc, address, length, Operation.commit, protection) !== 0;
  }

  decommit(address: number, length: number): void {
    this.win32.call(Kernel32.VirtualFree, address, length, Operation.decommit);
  }

  /** Takes what `reserve` has given. */
  release(address: number): void {
    this.win32.call(Kernel32.VirtualFree, address, 0, Operation.release);
  }
}
