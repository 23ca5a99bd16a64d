// Zero counts its stack in 4-byte words, so a slot is two words. A value lies in a slot's low word, and a long or double
// in the lower of its two slots.
import type { MethodRecord } from "../heap/layout.ts";
import { CodeRange, InterpretedFrame, LockRecord } from "../runtime/frames/layout.ts";
import { ThreadLayout } from "../runtime/layout.ts";

/** The interpreted frame, in words from the frame pointer. */
export enum Slot {
  savedFp = 0,
  returnPc = 2,
  senderSp = InterpretedFrame.senderSp / 4,
  lastSp = InterpretedFrame.lastSp / 4,
  method = InterpretedFrame.method / 4,
  mirror = InterpretedFrame.mirror / 4,
  methodData = InterpretedFrame.methodData / 4,
  cache = InterpretedFrame.cache / 4,
  locals = InterpretedFrame.locals / 4,
  bcp = InterpretedFrame.bcp / 4,
  monitorTop = InterpretedFrame.monitorTop / 4,
  firstLock = (InterpretedFrame.monitorTop - LockRecord.size) / 4,
}

/** The thread block, in words. */
export enum Block {
  lockTop = ThreadLayout.lockTop / 4,
  argument0 = ThreadLayout.argument0 / 4,
  argument1 = ThreadLayout.argument1 / 4,
  result = ThreadLayout.result / 4,
  parameters = ThreadLayout.parameters / 4,
}

/**
 * Zero has no machine code, so its pcs only say how an interpreted frame goes on. The bits of `advance` are added to
 * the bytecode pointer.
 */
export enum Resume {
  dispatch = CodeRange.interpreter,
  /** Run the opcode that `resolve` answered. */
  resolved = CodeRange.interpreter + 0x10,
  /** Push the answer first. */
  withResult = CodeRange.interpreter + 0x20,
  /** A synchronized native method has its lock. */
  callNative = CodeRange.interpreter + 0x30,
  returnFromNative = CodeRange.interpreter + 0x40,
  /** A returning method has released its locks. */
  unlocked = CodeRange.interpreter + 0x50,
  inCallStub = CodeRange.callStub,
  advance = 0x0f,
}

/** What the bytecode interpreter and its frame manager pass to each other. */
export class Registers {
  block = 0;
  sp = 0;
  fp = 0;
  /** With `method_resume`, an opcode to run in place of the one at the bytecode pointer, or 0. */
  opcode = 0;
  /** With `call_method`, the callee's record. */
  callee: MethodRecord = 0;
  /** With `return_from_method`, the slots of the result at the top of the stack. */
  resultSlots = 0;
  /** With any other message, and with `call_method`: how to go on afterwards. */
  resume = Resume.dispatch;
  /** The calls and back edges left until the next poll. */
  budget = 0;
}
