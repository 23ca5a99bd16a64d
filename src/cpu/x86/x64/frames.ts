// The geometry of x86-64's compiled frames and exit frames. docs/frames.md has the pictures.
import type { FrameGeometry } from "../../../jit/target.ts";
import { CompiledFrame, ExitFrame, LockRecord } from "../../../runtime/frames/layout.ts";
import type { Reg } from "../operands.ts";

const SLOT_SIZE = 8;

export const lockRecordAt = (index: number): number => CompiledFrame.codeId - LockRecord.size * (index + 1);

/** Sixteen general registers, then sixteen XMM registers. RSP and RBP are not saved, and `ExitFrame.spare` takes their places. */
export const savedRegisterAt = (register: Reg): number => ExitFrame.bottom + SLOT_SIZE * register;

export const FRAMES: FrameGeometry = {
  slotSize: SLOT_SIZE,
  homeOf: (lockCount, slot) => lockRecordAt(lockCount - 1) - SLOT_SIZE * (slot + 1),
  lockRecordAt,
  savedRegisterAt,
};
