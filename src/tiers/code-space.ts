// The room for compiled code. A compiler needs its code's address before it knows the code's size. So it compiles *for*
// a hole, but writes into a draft area, and the draft is copied to the hole only once it is known to fit.
import type { Arena } from "../heap/arena.ts";
import { type Address, Region } from "../heap/layout.ts";
import { type Range, RangeSpace } from "../heap/spaces.ts";
import { MAX_CODE_SIZE } from "../jit/code-builder.ts";
import type { CodeMemory } from "../jit/code-memory.ts";
import { CodeRange } from "../runtime/frames/layout.ts";

/** Half of the draft area is for the instruction that crosses the limit. A switch may be long. */
const DRAFT_SIZE = 2 * MAX_CODE_SIZE;
const DRAFT: Address = Region.heap - DRAFT_SIZE;
/** Keeps code out of the pages that are committed with the draft area, which need not be executable. */
const GAP = 64 * 1024;
const ALIGNMENT = 32;
/** Nearly all code is smaller than this, so it is rare that a method misses such a hole and is compiled again. */
const AMPLE_HOLE = 64 * 1024;

const sizeOf = ({ start, end }: Range): number => end - start;

export class CodeSpace {
  readonly capacity: number;
  used = 0;
  private readonly ranges: RangeSpace;

  constructor(
    private readonly arena: Arena,
    private readonly memory: CodeMemory,
    size: number,
    /** False to put off the reuse of any address for as long as possible. */
    private readonly prefersLowHoles: boolean,
  ) {
    this.capacity = Math.min(size, DRAFT - GAP - CodeRange.compiled) & -ALIGNMENT;
    this.ranges = new RangeSpace(CodeRange.compiled, CodeRange.compiled + this.capacity);
  }

  /** Undefined if no hole has `needed` bytes, or the system has no memory for the code that might be made. */
  holeFor(needed: number): Range | undefined {
    const { arena } = this;
    const hole = this.chooseHole(needed);
    if (hole === undefined || !arena.commit(DRAFT, DRAFT_SIZE)) return undefined;
    return arena.commit(hole.start, Math.min(sizeOf(hole), DRAFT_SIZE), true) ? hole : undefined;
  }

  /** The arena's bytes, shifted so that what is written at the hole's address lands in the draft area. */
  draftFor(hole: Range): Uint8Array {
    return this.arena.u8.subarray(DRAFT - hole.start, Region.heap);
  }

  /** Copies the draft, which ends at `end`, to its hole. False if it does not fit. */
  commit(hole: Range, end: Address): boolean {
    const { start } = hole;
    if (end > hole.end) return false;
    const size = (end - start + ALIGNMENT - 1) & -ALIGNMENT;
    this.memory.begin(start, hole.end).copyWithin(start, DRAFT, DRAFT + end - start);
    this.memory.finish(end);
    this.ranges.allocateFrom(hole, size);
    this.used += size;
    return true;
  }

  free(start: Address): void {
    this.used -= this.ranges.sizeOf(start) as number;
    this.ranges.free(start);
  }

  /** The lowest ample hole, which keeps the touched pages few; or else the largest. */
  private chooseHole(needed: number): Range | undefined {
    let largest: Range | undefined;
    for (const hole of this.ranges.holes) {
      if (this.prefersLowHoles && sizeOf(hole) >= Math.max(needed, AMPLE_HOLE)) return hole;
      if (sizeOf(hole) >= (largest === undefined ? needed : sizeOf(largest))) largest = hole;
    }
    return largest;
  }
}
