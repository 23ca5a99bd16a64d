import { Card, LARGEST_ARENA, Region } from "./layout.ts";
import { Word } from "./tracing.ts";

const MB = 1024 * 1024;
const MAX_EDEN = 64 * MB;

/** Room beyond the heap's limit for TypeScript, whose allocations never collect. */
export const RESERVE = 16 * MB;

/** The old space starts at one place whatever the heap's size, so that one snapshot serves all sizes. */
const OLD_START = Region.heap + 1.5 * MAX_EDEN;
/** The share of an arena that the heap leaves to stacks and off-heap memory: 400 MiB of the largest. */
const OFF_HEAP_SHARE = (400 * MB) / LARGEST_ARENA;

/** The greatest `maxHeapSize` whose `Generations` fit an arena. */
export function largestHeapIn(arenaSize: number): number {
  const capacity = (1 - OFF_HEAP_SHARE) * arenaSize - OLD_START - RESERVE;
  // The capacity includes two edens, each a quarter of the heap at most.
  return Math.floor(Math.max(capacity - 2 * MAX_EDEN, capacity / 1.5) / (4 * MB)) * 4 * MB;
}

/** A part of the nursery, in bytes. The nursery lies low in the arena, so its addresses are positive. */
interface Semispace {
  readonly start: number;
  readonly end: number;
  top: number;
}

/**
 * The heap's geometry: a survivor space, eden, the other survivor space, and then the old space. With eden in the
 * middle, the part that a scavenge empties is always one range.
 */
export class Generations {
  readonly eden: Semispace;
  from: Semispace;
  to: Semispace;
  /** The old space, in words. */
  readonly oldStart: number;
  readonly oldEnd: number;
  oldTop: number;
  /** For each card of the old space, the word at which the object that covers its first byte starts. */
  readonly cardObjects: Int32Array;

  constructor(maxHeapSize: number, largestEden = MAX_EDEN) {
    const edenSize = Math.min(MAX_EDEN, largestEden, Math.ceil(maxHeapSize / 4 / MB) * MB);
    const space = (start: number, size: number): Semispace => ({ start, end: start + size, top: start });
    this.from = space(Region.heap, edenSize / 4);
    this.eden = space(this.from.end, edenSize);
    this.to = space(this.eden.end, edenSize / 4);
    this.oldStart = OLD_START / 4;
    this.oldTop = this.oldStart;
    // A full collection moves the whole nursery into the old space.
    const capacity = Math.ceil(maxHeapSize / MB) * MB + 2 * edenSize + RESERVE;
    this.oldEnd = this.oldStart + capacity / 4;
    this.cardObjects = new Int32Array(capacity / 2 ** Card.shift + 1);
  }

  get oldUsed(): number {
    return (this.oldTop - this.oldStart) * 4;
  }

  /** The parts of the heap that only a program of some size reaches. Faults on small pages would cost it dearly. */
  get bulkRanges(): [start: number, end: number][] {
    const ranges: [number, number][] = [
      [this.from.start, this.from.end],
      [this.eden.start + MB, this.to.end],
      [4 * this.oldStart + 4 * MB, 4 * this.oldEnd],
    ];
    return ranges.filter(([start, end]) => start < end);
  }

  get usedCards(): number {
    return Math.ceil(this.oldUsed / 2 ** Card.shift);
  }

  /** Takes `words` from the top of the old space. */
  allocateOld(words: number): number {
    const object = this.oldTop;
    this.oldTop = object + words;
    const last = (object + words - 1 - this.oldStart) >> Word.cardShift;
    for (let card = ((object - 1 - this.oldStart) >> Word.cardShift) + 1; card <= last; card++)
      this.cardObjects[card] = object;
    return object;
  }
}
