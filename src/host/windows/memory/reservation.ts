// The arena on Windows. V8 commits all of a buffer's length, but only reserves the rest of what the buffer may grow to.
// So a short buffer owns the addresses, which V8 then frees even when a worker is torn down, and a view of koffi's covers them.
import { PAGE_SIZE } from "../../machine-code.ts";
import type { Reservation } from "../../reservation.ts";
import type { Win32 } from "../../win32/api.ts";
import { Pages, Protection } from "./pages.ts";

type Growable = new (length: number, options: { maxByteLength: number }) => ArrayBuffer;

/** Memory is committed in pieces of this size. */
const GRAIN = 64 * 1024;

export class WindowsReservation implements Reservation {
  readonly buffer: ArrayBufferLike;
  readonly address: number;
  private readonly pages: Pages;
  /** 1 for each grain that is committed. */
  private readonly grains: Uint8Array;

  /** `size` is a multiple of 64 KiB. */
  static create(win32: Win32, size: number): Reservation | undefined {
    try {
      return new WindowsReservation(win32, new (ArrayBuffer as Growable)(PAGE_SIZE, { maxByteLength: size }), size);
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  private constructor(win32: Win32, owner: ArrayBuffer, size: number) {
    this.pages = new Pages(win32);
    this.grains = new Uint8Array(size / GRAIN);
    this.address = win32.addressOf(new Uint8Array(owner, 0, PAGE_SIZE));
    // The view keeps the owner from being collected.
    this.buffer = Object.assign(win32.view(this.address, size).buffer, { owner });
  }

  commit(start: number, end: number, isCode: boolean): boolean {
    const first = Math.floor(start / GRAIN);
    const wanted = this.grains.subarray(first, Math.ceil(end / GRAIN));
    const protection = isCode ? Protection.all : Protection.readWrite;
    for (let from = wanted.indexOf(0); from >= 0; from = wanted.indexOf(0, from)) {
      const next = wanted.indexOf(1, from);
      const to = next < 0 ? wanted.length : next;
      if (!this.pages.commit(this.address + (first + from) * GRAIN, (to - from) * GRAIN, protection)) return false;
      wanted.fill(1, from, to);
    }
    return true;
  }

  decommit(start: number, end: number): void {
    const [from, to] = [Math.ceil(start / GRAIN), Math.floor(end / GRAIN)];
    if (from >= to) return;
    this.pages.decommit(this.address + from * GRAIN, (to - from) * GRAIN);
    this.grains.fill(0, from, to);
  }
}
