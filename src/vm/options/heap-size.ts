// The size of the heap, from the flags that give it outright or as a share of the memory, and from the container.

import { largestHeapIn } from "../../heap/generations.ts";
import { LARGEST_ARENA } from "../../heap/layout.ts";
import { containerMemory } from "../../host/node/container.ts";
import { nodeResources } from "../../host/node/resources.ts";
import type { VmOptions } from "../../runtime/options.ts";
import { initializationError } from "./launcher-exit.ts";
import { GB, MB } from "./sizes.ts";

const LARGEST_HEAP = largestHeapIn(LARGEST_ARENA);
const SMALLEST_HEAP = 2 * MB;
/** HotSpot's default for `MaxHeapSize`, which divides the small machines from the others. */
const SMALL_HEAP = 1.3 * 96 * MB;
const HEAP_ALIGNMENT = 2 * MB;

/** `-XX:MaxRAM`, the percentages and fractions of it, and `-XX:ErgoHeapSizeLimit`. */
interface RamRequest {
  memory?: number;
  maxPercentage?: number;
  minPercentage?: number;
  maxFraction?: number;
  minFraction?: number;
  limit?: number;
}

/** The flags as they were given, which can be judged only together. */
export interface HeapRequest {
  initial?: number;
  minimum?: number;
  maximum?: { size: number; option: string };
  ram?: RamRequest;
  ignoresContainer?: boolean;
}

type HeapOptions = Pick<VmOptions, "maxHeapSize" | "heapCut" | "container">;

/** Scripts often ask for far more than they use, so too large a heap is cut down, and only running out of it says so. */
export function sizeHeap(request: HeapRequest, standard: number): HeapOptions {
  const { initial = 0, minimum = 0, maximum, ram } = request;
  const container = request.ignoresContainer ? undefined : containerMemory();
  const least = initial || minimum;
  // HotSpot's default, a quarter of the container, would refuse programs that fit in it.
  const unasked = Math.min(standard, alignedHeap(container?.limitWithSwap ?? standard));
  const size =
    maximum?.size ??
    Math.max(least, ram ? shareOfMemory(ram, container?.limit ?? nodeResources.totalMemory()) : unasked);
  if (size < SMALLEST_HEAP) throw initializationError("Too small maximum heap");
  if (initial > size) throw initializationError("Initial heap size set to a larger value than the maximum heap size");

  const asked = maximum?.option ?? `the ${Math.floor(size / MB)}m that the options ask for`;
  return {
    maxHeapSize: Math.min(size, LARGEST_HEAP),
    heapCut: size > LARGEST_HEAP ? `${asked} was cut to ${LARGEST_HEAP / GB}g, the largest heap that Cortado has` : "",
    container: container && { ...container, boundsHeap: maximum === undefined && ram === undefined && least === 0 },
  };
}

const alignedHeap = (size: number): number => Math.ceil(Math.floor(size) / HEAP_ALIGNMENT) * HEAP_ALIGNMENT;

/** HotSpot's rule. Despite its name, `MinRAMPercentage` gives the largest heap of a small machine. */
function shareOfMemory(ram: RamRequest, physical: number): number {
  const { memory = physical, maxFraction = 4, minFraction = 2, limit } = ram;
  const { maxPercentage = 100 / maxFraction, minPercentage = 100 / minFraction } = ram;
  const small = (memory * minPercentage) / 100;
  const size = small < SMALL_HEAP ? small : Math.max((memory * maxPercentage) / 100, SMALL_HEAP);
  return alignedHeap(limit ? Math.min(size, limit) : size);
}
