// Windows's virtual memory, which is first reserved and then committed.

import type { Win32 } from "../../win32/api.ts";
import { Kernel32 } from "../../win32/dlls.ts";

enum Operation {
  commit = 0x1000,
  reserve = 0x2000,
  decommit = 0x4000,
  release = 0x8000,
}

/** `MEMORY_BASIC_INFORMATION`. Its state is the operation that has made it so. */
enum Information {
  regionSize = 24,
  state = 32,
  protection = 36,
  size = 48,
}

export enum Protection {
  readWrite = 0x04,
  all = 0x40,
  /** The first touch of such a page makes the system grow the stack that it is in. */
  stackGuard = 0x104,
}

export class Pages {
  constructor(private readonly win32: Win32) {}

  /** Gives 0 if there is no room. A stack that grows into the range takes the protection that is named here. */
  reserve(length: number): number {
    return this.win32.call(Kernel32.VirtualAlloc, 0, length, Operation.reserve, Protection.readWrite);
  }

  commit(address: number, length: number, protection: Protection): boolean {
    return this.win32.call(Kernel32.VirtualAlloc, address, length, Operation.commit, protection) !== 0;
  }

  decommit(address: number, length: number): void {
    this.win32.call(Kernel32.VirtualFree, address, length, Operation.decommit);
  }

  protect(address: number, length: number, protection: Protection): boolean {
    return this.win32.call(Kernel32.VirtualProtect, address, length, protection, new Uint32Array(1));
  }

  /** The committed parts of a range that starts at a page. */
  committedIn(address: number, length: number): { start: number; size: number; protection: Protection }[] {
    const parts = [];
    const information = Buffer.alloc(Information.size);
    for (let start = address; start < address + length; ) {
      this.win32.check(Kernel32.VirtualQuery, start, information, Information.size);
      const size = Math.min(Number(information.readBigUInt64LE(Information.regionSize)), address + length - start);
      if (information.readUInt32LE(Information.state) === Operation.commit)
        parts.push({ start, size, protection: information.readUInt32LE(Information.protection) });
      start += size;
    }
    return parts;
  }

  /** Takes what `reserve` has given. */
  release(address: number): void {
    this.win32.call(Kernel32.VirtualFree, address, 0, Operation.release);
  }
}
