// The flags that size the stacks and the code cache, with HotSpot's limits and messages.
import { optionError } from "./launcher-exit.ts";

export const KB = 1024;
export const MB = 1024 * KB;
export const GB = 1024 * MB;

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
