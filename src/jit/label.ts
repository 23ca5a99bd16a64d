import type { Address } from "../heap/layout.ts";

/** A place in generated code, to which jumps may be emitted before its address is known. */
export class Label {
  /** -1 until the label is bound. */
  address: Address = -1;
  /** The newest jump that waits for the address, or 0. The assembler chains the older jumps through their offsets. */
  waiting: Address = 0;
}

/** Where a jump goes. */
export type Destination = Label | Address;
