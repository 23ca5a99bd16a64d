// The arena's allocators for everything that is not a Java object.
import type { Arena } from "./arena.ts";
import { type Address, alignUp, type Ref, Region } from "./layout.ts";

/** A space is full. The runtime turns this into an `OutOfMemoryError` with the space's name as its message. */
export class SpaceExhausted {
  constructor(readonly message: string) {}
}

/** Hands out zeroed records that are never freed. */
export class BumpSpace {
  top: Address;

  constructor(
    private readonly name: string,
    readonly start: Address,
    readonly end: Address,
  ) {
    this.top = start;
  }

  allocate(size: number): Address {
    const at = this.top;
    if (size > this.end - at) throw new SpaceExhausted(this.name);
    this.top = at + ((size + 7) & ~7);
    return at;
  }
}

/** The address of a slot in the root table. */
export type Root = Address;

/**
 * Every long-lived reference from outside the heap: static fields, mirrors, resolved constants and the runtime's own.
 * They lie side by side, so the collector scans them in one sweep and a store to one needs no barrier.
 */
export class RootTable {
  top: Address = Region.roots;
  private readonly free: Root[] = [];

  constructor(private readonly arena: Arena) {}

  add(ref: Ref): Root {
    let root = this.free.pop();
    if (root === undefined) {
      if (this.top === Region.cards) throw new SpaceExhausted("Metaspace");
      root = this.top;
      this.top += 4;
    }
    this.arena.setInt(root, ref);
    return root;
  }

  remove(root: Root): void {
    this.arena.setInt(root, 0);
    this.free.push(root);
  }
}

interface Range {
  start: number;
  end: number;
}

/** First-fit allocation of thread stacks, off-heap memory and mapped files. Addresses are unsigned, and memory is not cleared. */
export class RangeSpace {
  /** In address order, never adjacent. */
  private readonly holes: Range[];
  private readonly sizes = new Map<Address, number>();

  constructor(start: Address, end: Address) {
    this.holes = [{ start, end }];
  }

  get available(): number {
    return this.holes.reduce((sum, { start, end }) => sum + end - start, 0);
  }

  /** Returns 0 when there is no room. */
  allocate(bytes: number, alignment = 16): Address {
    const size = alignUp(Math.max(bytes, 1), alignment);
    for (let i = 0; i < this.holes.length; i++) {
      const hole = this.holes[i];
      const start = alignUp(hole.start, alignment);
      if (start + size > hole.end) continue;
      const before = { start: hole.start, end: start };
      hole.start = start + size;
      if (hole.start === hole.end) this.holes.splice(i, 1);
      if (before.start < before.end) this.holes.splice(i, 0, before);
      this.sizes.set(start, size);
      return start;
    }
    return 0;
  }

  get blockCount(): number {
    return this.sizes.size;
  }

  /** The size of the block that starts at `address`, if one does. */
  sizeOf(address: Address): number | undefined {
    return this.sizes.get(address);
  }

  free(start: Address): void {
    const size = this.sizes.get(start);
    if (size === undefined) return;
    this.sizes.delete(start);
    const { holes } = this;
    let low = 0;
    for (let high = holes.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (holes[middle].start < start) low = middle + 1;
      else high = middle;
    }
    const freed = { start, end: start + size };
    if (low < holes.length && holes[low].start === freed.end) freed.end = holes.splice(low, 1)[0].end;
    if (low > 0 && holes[low - 1].end === start) holes[low - 1].end = freed.end;
    else holes.splice(low, 0, freed);
  }
}
