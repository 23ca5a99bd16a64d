// Makes the interpreters send `breakpoint`. As in a native debugger, the opcodes are overwritten only while Java runs,
// so linking and the compilers always see the true ones.
import { instructionLength } from "../../classfile/bytecode.ts";
import { Op } from "../../classfile/opcodes.ts";
import type { Address } from "../../heap/layout.ts";
import { Frame, FrameKind } from "../../runtime/frames/frames.ts";
import { FrameLayout, InterpretedFrame } from "../../runtime/frames/layout.ts";
import { FastOp } from "../../runtime/linking/fast-opcodes.ts";
import { Message } from "../../runtime/messages.ts";
import type { Thread } from "../../runtime/threads/thread.ts";

/** Runs the engine with a trap at each of these instructions, which must all be different. */
export function runWithTraps(thread: Thread, traps: readonly Address[]): void {
  const { arena, engine } = thread.vm;
  const { u8 } = arena;
  const saved: number[] = [];
  for (const at of traps) {
    saved.push(u8[at]);
    u8[at] = FastOp.breakpoint;
  }
  engine.run(thread);
  for (let i = 0; i < traps.length; i++) u8[traps[i]] = saved[i];
}

/** Answers `breakpoint`, so that the thread goes on with the instruction. */
export function passTrap(thread: Thread): void {
  const { arena, engine } = thread.vm;
  const frame = new Frame(thread);
  thread.message = Message.method_resume;
  if (frame.kind !== FrameKind.interpreted) return;
  const { method, bci, fp, exit } = frame;
  const op = arena.u8[method.bytecode + bci];
  // The fused form would skip a trap on its second half.
  thread.setResult(op === FastOp.aload_0_getfield_32 ? Op.aload_0 : op);
  if (op !== Op.nop) return;
  // `nop` is opcode 0, which Zero would take for no answer. So the thread is moved past the instruction.
  arena.setPointer(fp + InterpretedFrame.bcp, method.bytecode + bci + instructionLength(method.code.bytecode, bci));
  thread.continueAt(engine.interpreterPc, fp, exit + FrameLayout.senderSp);
}
