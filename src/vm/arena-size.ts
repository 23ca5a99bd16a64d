// A VM gets the largest arena that its process has room for, and a heap that fits that arena.
import { Arena } from "../heap/arena.ts";
import { largestHeapIn } from "../heap/generations.ts";
import { LARGEST_ARENA } from "../heap/layout.ts";
import { VmError } from "../host/failure.ts";
import type { Host } from "../host/host.ts";
import type { VmOptions } from "../runtime/options.ts";
import { MB } from "./options/sizes.ts";

/** In MiB. 960 is for a 32-bit process, whose typed arrays end short of 1 GiB. */
const SMALLER_ARENAS = [3072, 2560, 2048, 1536, 1280, 960, 768, 640];
/** What a smaller arena leaves for Node's own heap and threads, which end the process when they cannot grow. */
const LEFT_TO_NODE = 512 * MB;

export const noMemory = (): VmError =>
  new VmError("The system has too little memory left to start a VM. Close other programs, or enlarge the paging file.");

export function reserveArena({ resources, native }: Host, isShared: boolean): Arena {
  const reserve = (size: number): Arena | undefined => {
    if (native?.reserve === undefined) return Arena.reserve(size, isShared);
    const reservation = native.reserve(size);
    const arena = reservation && Arena.within(reservation);
    if (reservation !== undefined && arena === undefined) throw noMemory();
    return arena;
  };
  const { largestBuffer } = resources;
  const whole = largestBuffer >= LARGEST_ARENA ? reserve(LARGEST_ARENA) : undefined;
  if (whole !== undefined) return whole;

  const room = Math.min(largestBuffer, resources.addressSpaceLeft() - LEFT_TO_NODE);
  for (const size of SMALLER_ARENAS) {
    const arena = size * MB <= room ? reserve(size * MB) : undefined;
    if (arena !== undefined) return arena;
  }
  throw new VmError(
    `Could not reserve the ${SMALLER_ARENAS.at(-1)} MiB of address space that each VM needs, whatever the size of its heap. ` +
      "Raise the limits of `ulimit -v` and `ulimit -d`, or let the system overcommit memory.",
  );
}

/** As with too large an `-Xmx`, only running out of a heap that was cut says so. */
export function fitHeap(options: VmOptions, arena: Arena): VmOptions {
  const maxHeapSize = largestHeapIn(arena.size);
  if (options.maxHeapSize <= maxHeapSize) return options;
  const heapCut = `the heap was cut to ${maxHeapSize / MB}m, the largest that fits the address space of this process`;
  return { ...options, maxHeapSize, heapCut };
}
