/** Bytes in each part of the heap. */
export interface SpaceSizes {
  readonly eden: number;
  readonly survivor: number;
  readonly old: number;
}

const totalOf = ({ eden, survivor, old }: SpaceSizes): number => eden + survivor + old;

export interface Collection {
  readonly full: boolean;
  readonly cause: string;
  readonly usedBefore: number;
  readonly before: SpaceSizes;
  readonly after: SpaceSizes;
  /** On the clock of `uptime`. */
  readonly start: number;
  readonly milliseconds: number;
}

/** What one of the two collectors has done. */
export class CollectorTotals {
  count = 0;
  milliseconds = 0;
  last: Collection | undefined = undefined;
}

/** The heap's history, as the management beans report it. */
export class HeapStatistics {
  readonly young = new CollectorTotals();
  readonly full = new CollectorTotals();
  /** The most that each space held at a collection. */
  readonly peaks = { eden: 0, survivor: 0, old: 0 };
  freed = 0;

  /** The collections of both kinds so far. */
  get count(): number {
    return this.young.count + this.full.count;
  }

  record(collection: Collection): void {
    const { before, after } = collection;
    const totals = collection.full ? this.full : this.young;
    totals.count++;
    totals.milliseconds += collection.milliseconds;
    totals.last = collection;
    this.freed += totalOf(before) - totalOf(after);
    for (const space of ["eden", "survivor", "old"] as const)
      this.peaks[space] = Math.max(this.peaks[space], before[space], after[space]);
  }
}
