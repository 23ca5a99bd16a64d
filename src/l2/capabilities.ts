// All that L2's front end and passes know of what they compile for. Nothing here concerns registers or instructions, so
// they can serve a compiler that leaves those to someone else.
import type { Op } from "../classfile/opcodes.ts";
import type { Intrinsic } from "../jit/intrinsics.ts";
import type { Method } from "../runtime/classes/method.ts";
export interface Capabilities {
  supports(intrinsic: Intrinsic): boolean;
  /** Whether hand-written code stands in for the method, which is then called and never inlined. */
  hasRoutine(method: Method): boolean;
  /** Without vectors, no loop is vectorized. */
  readonly vectors: Vectors | undefined;
}

/** What a `vectorLoop` node can do. */
export interface Vectors {
  /** The size of a vector. */
  readonly bytes: number;
  /** Whether an arithmetic bytecode can work on lanes of this size. A shift's distance is a constant. */
  hasOperation(op: Op, laneSize: number): boolean;
  /** Whether there are registers enough for a loop with this many of each. */
  hasRoomFor(streams: number, scalars: number, steps: number): boolean;
}
