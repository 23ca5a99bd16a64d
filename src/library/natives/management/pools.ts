// The VM's memory in the terms of the management beans. The heap has the shape of HotSpot's serial one, and so its names.
import type { Root } from "../../../heap/spaces.ts";
import type { Collection, CollectorTotals, SpaceSizes } from "../../../heap/statistics.ts";
import { CompilerTotals } from "../../../runtime/compiler-totals.ts";
import type { Runtime } from "../../../runtime/runtime.ts";

/** The figures of a `MemoryUsage`, in which a `max` of -1 is no limit. */
export interface Usage {
  readonly used: number;
  readonly committed: number;
  readonly max: number;
}

/** The heap runs a little over its limits, which a `MemoryUsage` refuses to show. */
export function usageOf(used: number, committed: number, max: number): Usage {
  const limit = max < 0 ? Number.POSITIVE_INFINITY : max;
  return { used: Math.min(used, limit), committed: Math.min(Math.max(used, committed), limit), max };
}

/** A limit that a program has set, and the library's `Sensor` that hears of it. */
export class Threshold {
  /** 0 is off. */
  bytes = 0;
  sensor: Root = 0;
  isExceeded = false;
}

export interface Pool {
  readonly name: string;
  readonly isHeap: boolean;
  /** A pool that every collection empties has none. */
  readonly usageThreshold: Threshold | undefined;
  readonly collectionThreshold: Threshold | undefined;
  /** Now, or when the heap's spaces had these sizes. */
  usage(sizes?: SpaceSizes): Usage;
  peak(): Usage;
  resetPeak(): void;
}

export interface Manager {
  readonly name: string;
  readonly pools: readonly Pool[];
  /** Of a collector. */
  readonly totals?: CollectorTotals;
}

function heapPool({ heap }: Runtime, name: string, space: keyof SpaceSizes, max: number): Pool {
  const { peaks } = heap.statistics;
  const withUsed = (used: number): Usage => usageOf(used, heap.capacityBySpace[space], max);
  return {
    name,
    isHeap: true,
    usageThreshold: space === "old" ? new Threshold() : undefined,
    collectionThreshold: new Threshold(),
    usage: (sizes = heap.usedBySpace) => withUsed(sizes[space]),
    peak: () => withUsed(Math.max(peaks[space], heap.usedBySpace[space])),
    resetPeak() {
      peaks[space] = 0;
    },
  };
}

function nonHeapPool(name: string, used: () => number, max: number): Pool {
  let peak = 0;
  const usage = (): Usage => {
    peak = Math.max(peak, used());
    return usageOf(used(), 0, max);
  };
  return {
    name,
    isHeap: false,
    usageThreshold: new Threshold(),
    collectionThreshold: undefined,
    usage,
    peak: () => usageOf(Math.max(usage().used, peak), 0, max),
    resetPeak() {
      peak = 0;
    },
  };
}

export class Pools {
  readonly all: readonly Pool[];
  readonly managers: readonly Manager[];

  constructor(vm: Runtime) {
    const { spaces, statistics, maxSize } = vm.heap;
    const eden = heapPool(vm, "Eden Space", "eden", spaces.eden.end - spaces.eden.start);
    const survivor = heapPool(vm, "Survivor Space", "survivor", spaces.from.end - spaces.from.start);
    const tenured = heapPool(vm, "Tenured Gen", "old", maxSize);
    const { metadata, bytecodeSpace } = vm;
    const metaspace = nonHeapPool(
      "Metaspace",
      () => metadata.used + bytecodeSpace.used,
      metadata.end - metadata.start + bytecodeSpace.end - bytecodeSpace.start,
    );
    const code = nonHeapPool("CodeCache", () => vm.service(CompilerTotals).bytes, vm.options.codeCacheSize);
    this.all = [code, metaspace, tenured, eden, survivor];
    this.managers = [
      { name: "CodeCacheManager", pools: [code] },
      { name: "Metaspace Manager", pools: [metaspace] },
      { name: "Copy", pools: [eden, survivor], totals: statistics.young },
      { name: "MarkSweepCompact", pools: [eden, survivor, tenured], totals: statistics.full },
    ];
  }

  managersOf(pool: Pool): Manager[] {
    return this.managers.filter(({ pools }) => pools.includes(pool));
  }

  /** The last collection that worked on a pool. */
  lastCollectionOf(pool: Pool): Collection | undefined {
    const lasts = this.managersOf(pool).flatMap(({ totals }) => totals?.last ?? []);
    return lasts.sort((a, b) => b.start - a.start)[0];
  }
}
