// The arena's allocators for everything that is not a Java object.
import type { Arena } from "./arena.ts";
import { type Address, alignUp, type Ref, Region } from "./layout.ts";

/** A space is full. The runtime turns this into an `OutOfMemoryError` with the space's name as its message. */
export class SpaceExhausted {
  constructor(readonly message: string) {}
}

export interface Range {
  start: number;
  end: number;
}

/** A record of this size or less moves on from a hole that is too small for it. */
const SMALL_RECORD = 1024;
/** Records and roots get their memory committed this much at a time. */
const RECORDS_STEP = 256 * 1024;
const ROOTS_STEP = 4096;

/** Hands out zeroed records: from the holes that unloaded classes have left, or else from the top. */
export class BumpSpace {
  top: Address;
  /** The last is in use. `scraps` have been passed over, and wait to be joined with their neighbours. */
  private holes: Range[] = [];
  private scraps: Range[] = [];
  private freeBytes = 0;
  private committed: Address;

  constructor(
    private readonly arena: Arena,
    private readonly name: string,
    readonly start: Address,
    readonly end: Address,
    /** How far away each byte has a twin, which is cleared with it. */
    private readonly twin = 0,
  ) {
    this.top = this.committed = start;
  }

  /** Takes in the records that a snapshot has put below `top`. */
  restore(top: Address): void {
    this.commitUpTo(top);
    this.top = top;
  }

  get used(): number {
    return this.top - this.start - this.freeBytes;
  }

  get room(): number {
    return this.end - this.start - this.used;
  }

  /** Adds the record's start and end to `owned`, if it is ever to be freed. */
  allocate(bytes: number, owned?: Address[]): Address {
    const size = (bytes + 7) & ~7;
    let at = this.freeBytes === 0 ? 0 : this.takeFromHole(size);
    if (at === 0) {
      at = this.top;
      if (size > this.committed - at) this.commitUpTo(at + size);
      this.top = at + size;
    }
    if (owned?.at(-1) === at) owned[owned.length - 1] += size;
    else owned?.push(at, at + size);
    return at;
  }

  /** Takes starts and ends in turn. */
  free(bounds: readonly Address[]): void {
    const ranges = [...this.holes, ...this.scraps];
    for (let i = 0; i < bounds.length; i += 2) {
      const [start, end] = [bounds[i], bounds[i + 1]];
      this.arena.clear(start, end);
      if (this.twin !== 0) this.arena.clear(start + this.twin, end + this.twin);
      this.freeBytes += end - start;
      ranges.push({ start, end });
    }
    this.holes = [];
    this.scraps = [];
    for (const range of ranges.sort((a, b) => b.start - a.start)) {
      const above = this.holes.at(-1);
      if (range.start === range.end) continue;
      if (range.end === above?.start) above.start = range.start;
      else this.holes.push(range);
    }
  }

  private commitUpTo(needed: Address): void {
    const { arena, committed, end } = this;
    const length = Math.min(end, needed + RECORDS_STEP) - committed;
    if (needed > end || !arena.commit(committed, length) || !arena.commit(committed + this.twin, length))
      throw new SpaceExhausted(this.name);
    this.committed += length;
  }

  private takeFromHole(size: number): Address {
    const { holes } = this;
    const fits = ({ start, end }: Range): boolean => size <= end - start;
    while (size <= SMALL_RECORD && holes.length > 0 && !fits(holes[holes.length - 1]))
      this.scraps.push(holes.pop() as Range);
    const hole = size > this.end - this.top ? (holes.findLast(fits) ?? this.scraps.find(fits)) : holes.at(-1);
    if (hole === undefined || !fits(hole)) return 0;
    hole.start += size;
    this.freeBytes -= size;
    return hole.start - size;
  }
}

/** The address of a slot in the root table, or 0 for none. The arena holds null at 0. */
export type Root = (Address & { readonly brand: "Root" }) | 0;

/**
 * Every long-lived reference from outside the heap: static fields, mirrors, resolved constants and the runtime's own.
 * They lie side by side, so the collector scans them in one sweep and a store to one needs no barrier.
 */
export class RootTable {
  top: Address = Region.roots;
  private readonly free: Root[] = [];

  constructor(private readonly arena: Arena) {}

  /** Adds the root to `owned`, if it is to go with a group of classes. */
  add(ref: Ref, owned?: Root[]): Root {
    let root = this.free.pop();
    if (root === undefined) {
      if (this.top % ROOTS_STEP === 0 && (this.top === Region.cards || !this.arena.commit(this.top, ROOTS_STEP)))
        throw new SpaceExhausted("Metaspace");
      root = this.top as Root;
      this.top += 4;
    }
    this.arena.setInt(root, ref);
    owned?.push(root);
    return root;
  }

  remove(root: Root): void {
    this.arena.setInt(root, 0);
    this.free.push(root);
  }
}

/** First-fit allocation of thread stacks, off-heap memory, mapped files and code. Addresses are unsigned, and memory is not cleared. */
export class RangeSpace {
  /** In address order, never adjacent. */
  readonly holes: Range[];
  /** The sum of the holes. */
  available: number;
  private readonly sizes = new Map<Address, number>();

  /** With an `arena`, a block is committed for as long as it is allocated. */
  constructor(
    start: Address,
    end: Address,
    private readonly arena?: Arena,
  ) {
    this.holes = [{ start, end }];
    this.available = end - start;
  }

  /** Returns 0 when there is no room. */
  allocate(bytes: number, alignment = 16): Address {
    const size = alignUp(Math.max(bytes, 1), alignment);
    for (let i = 0; i < this.holes.length; i++) {
      const hole = this.holes[i];
      const start = alignUp(hole.start, alignment);
      if (start + size > hole.end) continue;
      if (this.arena?.commit(start, size) === false) return 0;
      const before = { start: hole.start, end: start };
      hole.start = start + size;
      if (hole.start === hole.end) this.holes.splice(i, 1);
      if (before.start < before.end) this.holes.splice(i, 0, before);
      this.sizes.set(start, size);
      this.available -= size;
      return start;
    }
    return 0;
  }

  /** Allocates the first `size` bytes of one of the `holes`. */
  allocateFrom(hole: Range, size: number): void {
    this.sizes.set(hole.start, size);
    this.available -= size;
    hole.start += size;
    if (hole.start === hole.end) this.holes.splice(this.holes.indexOf(hole), 1);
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
    this.available += size;
    this.arena?.decommit(start, size);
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

/** The space of thread stacks, `Unsafe`'s memory and mapped files. */
export function offHeapSpace(arena: Arena, heapEnd: Address): RangeSpace {
  const { size } = arena;
  // Stacks stay on one side of 2 GiB, so that their addresses compare alike as signed and as unsigned integers.
  return new RangeSpace(size > 2 ** 31 ? Math.max(heapEnd, 2 ** 31) : heapEnd, size - 1024 * 1024, arena);
}
