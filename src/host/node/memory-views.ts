// Reads and writes the process's memory through koffi's views. Each system's `ForeignMemory` adds the allocators.
import { loadKoffi } from "./koffi.ts";

/** A view is slow to make, so views of the address space are kept. Each covers two steps, and overlaps the next. */
const WINDOW_STEP = 256 * 1024;
const MAX_WINDOWS = 1024;

export abstract class MemoryViews {
  private readonly koffi = loadKoffi();
  private readonly windows = new Map<number, DataView>();

  bytes(address: number, length: number): Uint8Array {
    if (length === 0) return new Uint8Array(0);
    if (length > WINDOW_STEP) return new Uint8Array(this.koffi.view(BigInt(address), length));
    return new Uint8Array(this.window(address).buffer, this.indexOf(address), length);
  }

  window(address: number): DataView {
    const number = Math.floor(address / WINDOW_STEP);
    let window = this.windows.get(number);
    if (window === undefined) {
      if (this.windows.size === MAX_WINDOWS) this.windows.clear();
      window = new DataView(this.koffi.view(BigInt(number * WINDOW_STEP), 2 * WINDOW_STEP));
      this.windows.set(number, window);
    }
    return window;
  }

  indexOf(address: number): number {
    return address & (WINDOW_STEP - 1);
  }

  int(address: number): number {
    return this.window(address).getInt32(this.indexOf(address), true);
  }

  pointer(address: number): number {
    return (this.int(address) >>> 0) + 2 ** 32 * this.int(address + 4);
  }

  setPointer(address: number, target: number): void {
    this.window(address).setBigInt64(this.indexOf(address), BigInt(target), true);
  }

  string(address: number): Uint8Array {
    const near = this.bytes(address, WINDOW_STEP);
    let length = 0;
    while (length < WINDOW_STEP && near[length] !== 0) length++;
    return this.bytes(address, length < WINDOW_STEP ? length : this.strlen(address));
  }

  protected abstract strlen(address: number): number;
}
