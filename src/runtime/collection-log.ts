// The lines of `-verbose:gc`, in HotSpot's format.
import type { Collection } from "../heap/statistics.ts";
import type { RuntimeState } from "./state.ts";

const megabytes = (size: number): string => `${Math.floor(size / 2 ** 20)}M`;

/** Describes the collection that has just ended. */
export function collectionLine({ heap, uptime }: RuntimeState, collection: Collection): string {
  const { full, cause, usedBefore, milliseconds } = collection;
  const sizes = `${megabytes(usedBefore)}->${megabytes(heap.used)}(${megabytes(heap.capacity)})`;
  const pause = `Pause ${full ? "Full" : "Young"} (${cause}) ${sizes} ${milliseconds.toFixed(3)}ms`;
  return `[${uptime}][info][gc] GC(${heap.statistics.count - 1}) ${pause}`;
}
