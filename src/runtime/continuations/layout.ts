// The frozen form of a continuation's frames. It is ordinary arrays, so the collector needs to know nothing of it.
import { ArrayLayout, Global } from "../../heap/layout.ts";

/** What `StackChunk.frozen` holds: an `Object[]`, by byte offset. It is kept after a thaw, for the next freeze. */
export enum Frozen {
  /** An `int[]` with a copy of the frames, up to the entry frame's frame pointer. */
  bytes = ArrayLayout.elements,
  /** The `FrameMap`, or null after a thaw. */
  map = ArrayLayout.elements + 4,
  references = ArrayLayout.elements + 8,
}

/** An `Object[]` that all stacks with the same frames at the same instructions share, by byte offset. */
export enum FrameMap {
  /** The keepers of the frames' compiled code follow the table. */
  table = ArrayLayout.elements,
}

/**
 * A frame map's `int[]`, by byte offset. It names a slot by its offset from the stack's base, and has three lists, each
 * ended by 0: the slots that point into the stack, each with the offset that it points to; the slots of references; and
 * the slots that tell which code is running, each with its low half.
 */
export enum MapTable {
  /** How many bytes are copied, a multiple of `COPY_GRAIN`. */
  size = ArrayLayout.elements,
  /** How many elements the `Frozen` array needs. */
  frozenLength = ArrayLayout.elements + 4,
  /** These two hold the offsets at which the second and the third list start. */
  references = ArrayLayout.elements + 8,
  code = ArrayLayout.elements + 12,
  pointers = ArrayLayout.elements + 16,
}

export const COPY_GRAIN = 16;

/** The known frame maps are in an `Object[]`, in rows that the size of the frames chooses. A row has the newest first. */
export enum MapCache {
  rows = 1024,
  rowLength = 8,
}

/** The variables that the runtime shares with the routine for `enterSpecial`. */
export enum PoolGlobal {
  /** The base of the first stack that no continuation has, or 0. */
  free = Global.continuations,
  /** The base of the stack that is next to be taken over, or 0 while the pool should rather grow. */
  hand = Global.continuations + 4,
  /** The root of the `MapCache`. */
  mapCache = Global.continuations + 8,
}
