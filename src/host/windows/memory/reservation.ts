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
  /** 1 for each that was committed with memory to spare. What was taken from the spare memory stays a loan. */
  private readonly afforded: Uint8Array;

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
    this.afforded = new Uint8Array(size / GRAIN);
    this.address = win32.addressOf(new Uint8Array(owner, 0, PAGE_SIZE));
    // The view keeps the owner from being collected.
    this.buffer = Object.assign(win32.view(this.address, size).buffer, { owner });
  }

  commit(start: number, end: number, isCode: boolean, spare: number): boolean {
    const protection = isCode ? Protection.all : Protection.readWrite;
    const [first, last] = [Math.floor(start / GRAIN), Math.ceil(end / GRAIN)];
    const work = (): boolean =>
      this.change(first, last, 1, (address, length) => this.pages.commit(address, length, protection));
    if (spare === 0) return work();
    const afforded = this.afforded.subarray(first, last);
    if (afforded.includes(0) && !this.holding(spare, work)) return false;
    afforded.fill(1);
    return true;
  }

  decommit(start: number, end: number): void {
    const [first, last] = [Math.ceil(start / GRAIN), Math.floor(end / GRAIN)];
    if (first >= last) return;
    this.afforded.fill(0, first, last);
    this.change(first, last, 0, (address, length) => {
      this.pages.decommit(address, length);
      return true;
    });
  }

  /** Brings the grains from `first` up to `end` into `state`, run by run, until `act` fails. */
  private change(first: number, end: number, state: 0 | 1, act: (address: number, length: number) => boolean): boolean {
    const grains = this.grains.subarray(first, end);
    for (let from = grains.indexOf(1 - state); from >= 0; from = grains.indexOf(1 - state, from)) {
      const next = grains.indexOf(state, from);
      const to = next < 0 ? grains.length : next;
      if (!act(this.address + (first + from) * GRAIN, (to - from) * GRAIN)) return false;
      grains.fill(state, from, to);
    }
    return true;
  }

  /** Runs `work` while `size` other bytes are committed. No figure would tell as much: the paging file can grow, and a job has its own limit. */
  private holding(size: number, work: () => boolean): boolean {
    const { pages } = this;
    const held = pages.reserve(size);
    if (held === 0) return false;
    const hasSucceeded = pages.commit(held, size, Protection.readWrite) && work();
    pages.release(held);
    return hasSucceeded;
  }
}
