// The flags that size the heap, the stacks and the code cache, with HotSpot's limits and messages.
import { initializationError, optionError } from "./launcher-exit.ts";

export const KB = 1024;
const MB = 1024 * KB;
const GB = 1024 * MB;

/** The heap shares a 4 GiB arena with stacks and metadata. */
const LARGEST_HEAP = 3 * GB;
const SMALLEST_HEAP = 2 * MB;
const SMALLEST_STACK = 136 * KB;
const LARGEST_STACK = GB;
const SMALLEST_CODE_CACHE = 2496 * KB;
const LARGEST_CODE_CACHE = 2 * GB;

/** A decimal or hexadecimal number with an optional k, m, g or t. Undefined for anything else. */
export function parseSize(text: string): number | undefined {
  const match = /^(0x[\da-f]+|\d+)([kmgt]?)$/.exec(text.toLowerCase());
  if (!match) return undefined;
  const size = Number(match[1]) * KB ** ["", "k", "m", "g", "t"].indexOf(match[2]);
  return size < 2 ** 64 ? size : undefined;
}

/** `-Xms` and `-Xmx` as they were given, which can be judged only together. */
export interface HeapRequest {
  initial?: number;
  maximum?: number;
}

/** Scripts often ask for far more than they use, so too large a heap is cut down without a word. */
export function maxHeapSize({ initial = 0, maximum }: HeapRequest, standard: number): number {
  if (maximum !== undefined && maximum < SMALLEST_HEAP) throw initializationError("Too small maximum heap");
  if (maximum !== undefined && initial > maximum) {
    throw initializationError("Initial heap size set to a larger value than the maximum heap size");
  }
  return Math.min(maximum ?? Math.max(initial, standard), LARGEST_HEAP);
}

export function threadStackSize(size: number | undefined, option: string): number {
  const invalid = `Invalid thread stack size: ${option}`;
  if (size === undefined) throw optionError(invalid);
  if (size > LARGEST_STACK) throw optionError(`${invalid}\nThe specified size exceeds the maximum representable size.`);
  const rounded = Math.ceil(size / KB) * KB;
  if (rounded > 0 && rounded < SMALLEST_STACK) {
    const advice = `Specify at least ${SMALLEST_STACK / KB}k`;
    throw optionError(`\nThe Java thread stack size specified is too small. ${advice}`, "stdout");
  }
  return rounded;
}

export function codeCacheSize(size: number | undefined, option: string): number {
  if (!size) throw optionError(`Invalid maximum code cache size: ${option}.`);
  if (size < SMALLEST_CODE_CACHE) {
    const limit = `InitialCodeCacheSize=${SMALLEST_CODE_CACHE / KB}K`;
    throw optionError(`Invalid ReservedCodeCacheSize: ${Math.floor(size / KB)}K. Must be at least ${limit}.`);
  }
  if (size > LARGEST_CODE_CACHE) {
    const limit = `${LARGEST_CODE_CACHE / MB}M`;
    throw optionError(`Invalid ReservedCodeCacheSize=${Math.floor(size / MB)}M. Must be at most ${limit}.`);
  }
  return size;
}
