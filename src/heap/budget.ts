// How much of a container's memory the heap's objects can have, given what the rest of the process takes just now.
import type { ContainerMemory, Resources } from "../host/processes.ts";

const MB = 1024 * 1024;
/** The rest is for what the process takes between two collections, and for small neighbours such as a shell. */
const TARGET_SHARE = 0.9;
/** The card tables and the compactor's bitmaps, for each byte of the old space. */
const TABLES = 1 / 512 + 1 / 128 + 2 / 64;
/** For the kernel's own tables, the rounding up to huge pages, and throwing the error. */
const MARGIN = 8 * MB;
export const LEAST_EDEN = 2 * MB;

export interface HeapContainer extends ContainerMemory {
  /** Whether the heap ends where the container does. A size that the user chose holds even if it does not fit. */
  readonly boundsHeap: boolean;
}

/** Eden's pages stay in memory once they are touched, so a small container gets a small eden. */
export const largestEdenIn = ({ limit }: ContainerMemory): number =>
  Math.max(LEAST_EDEN, Math.floor(limit / 32 / MB) * MB);

interface HeapBudget {
  /** The size to stay under, if the live objects leave a choice. */
  readonly target: number;
  /** The size at which the kernel would kill the process. */
  readonly most: number;
}

/** `touched` is how much of the old space is in memory. The nursery's pages count as the rest of the process. */
export function heapBudget(container: HeapContainer, touched: number, resources: Resources): HeapBudget {
  const { total, anonymous } = resources.residentMemory();
  const fitting = (limit: number, resident: number): number =>
    Math.floor(Math.min(limit, limit - resident + touched * (1 + TABLES)) / (1 + TABLES));
  return {
    target: fitting(TARGET_SHARE * container.limit, total),
    most: container.boundsHeap ? fitting(container.limitWithSwap - MARGIN, anonymous) : Number.POSITIVE_INFINITY,
  };
}
