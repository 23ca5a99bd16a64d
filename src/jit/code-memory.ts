// All machine code, patches too, is written between `begin` and `finish`. A system that must switch the protection of
// its pages, or flush an instruction cache, has this one place to do so.
import type { Address } from "../heap/layout.ts";

export class CodeMemory {
  /** The start and the limit of each stretch that is being written. A compilation may pause to have an adapter made. */
  private readonly open: Address[] = [];

  constructor(private readonly bytes: Uint8Array) {}

  /** Opens the room from `start` up to `limit`, and returns the memory that it is a part of. */
  begin(start: Address, limit: Address): Uint8Array {
    this.open.push(start, limit);
    return this.bytes;
  }

  /** Closes the newest stretch. Its code, which stops at `end`, may run from now on. */
  finish(end: Address): Address {
    const limit = this.open.pop() as Address;
    const start = this.open.pop() as Address;
    if (end > limit)
      throw new Error(`the code at 0x${start.toString(16)} is ${end - limit} bytes longer than its room`);
    return end;
  }
}
