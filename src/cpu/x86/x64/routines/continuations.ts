// The routines on the way on and off a carrier. `enterSpecial` and `doYield` make the moves of `mount` and `unmount` in
// runtime/continuations/suspended-stack.ts: each pushes the frame pointer, which with the return pc passes for an exit
// frame, and returns through the exit frame of the other stack.
import { Label } from "../../../../jit/label.ts";
import { ContinuationStack, LockRecord } from "../../../../runtime/frames/layout.ts";
import { ThreadLayout } from "../../../../runtime/layout.ts";
import { ChunkField, ContinuationField } from "../../../../runtime/library/fields.ts";
import { Alu } from "../../instructions.ts";
import { Cond, D, type Mem, Q, Reg, type Width } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { field, SCRATCH, thread } from "../registers.ts";
import { BASE, CHUNK, emitProvide, stack } from "./freezing.ts";
import type { Emitter, RoutineTable } from "./routine.ts";

const OUTER_LOCK = ContinuationStack.lastLock + LockRecord.link;

function copy(asm: MacroAssembler, width: Width, to: Mem, from: Mem): void {
  asm.mov(width, SCRATCH, from);
  asm.store(width, to, SCRATCH);
}

/** Saves this stack's exit frame in `save`, and returns 0 through the one in `exit`. A request for a poll stays in force. */
function switchStacks(asm: MacroAssembler, save: Mem, exit: Mem, limit: Mem): void {
  copy(asm, Q, thread(ThreadLayout.overflowLimit), limit);
  asm.cmpImm(Q, thread(ThreadLayout.stackLimit), -1);
  const isPolled = asm.skipIf(Cond.equal);
  asm.store(Q, thread(ThreadLayout.stackLimit), SCRATCH);
  asm.land(isPolled);
  asm.push(Reg.rbp);
  asm.store(Q, save, Reg.rsp);
  asm.mov(Q, Reg.rsp, exit);
  asm.pop(Reg.rbp);
  // A caller takes the result from RAX, and a native method's frame from the scratch register.
  asm.zero(Reg.rax);
  asm.zero(SCRATCH);
  asm.ret();
}

/** Resumes a continuation that waits for no monitor. */
const enterSpecial: Emitter = (asm, { vm: { objects }, args: [continuation, , isVirtual], slowPath }) => {
  const [isFrozen, hasStack] = [new Label(), new Label()];
  asm.mov(D, CHUNK, field(continuation, objects.offsetOf(ContinuationField.tail)));
  asm.jumpIfNull(CHUNK, slowPath);
  asm.cmpImm(D, field(CHUNK, objects.offsetOf(ChunkField.wait)), 0);
  asm.jumpIf(Cond.notEqual, slowPath);
  asm.mov(D, BASE, field(CHUNK, objects.offsetOf(ChunkField.stack)));
  asm.jumpIfNull(BASE, isFrozen);
  asm.bind(hasStack);
  asm.movImm(D, field(CHUNK, objects.offsetOf(ChunkField.sp)), 0);
  copy(asm, Q, stack(ContinuationStack.outerLimit), thread(ThreadLayout.overflowLimit));
  copy(asm, Q, stack(OUTER_LOCK), thread(ThreadLayout.lockTop));
  copy(asm, D, stack(ContinuationStack.outer), thread(ThreadLayout.continuation));
  asm.movImm(D, stack(ContinuationStack.isMounted), 1);
  asm.store(D, thread(ThreadLayout.continuation), BASE);
  copy(asm, Q, thread(ThreadLayout.lockTop), stack(ContinuationStack.innerLock));
  switchStacks(
    asm,
    stack(ContinuationStack.outerExit),
    stack(ContinuationStack.innerExit),
    stack(ContinuationStack.limit),
  );

  asm.bind(isFrozen);
  emitProvide(asm, objects, slowPath);
  asm.store(D, stack(ContinuationStack.isVirtual), isVirtual);
  asm.jmp(hasStack);
};

/** Leaves a continuation that is not pinned. */
const doYield: Emitter = (asm, { vm: { objects, library }, slowPath }) => {
  asm.mov(D, BASE, thread(ThreadLayout.continuation));
  asm.mov(D, SCRATCH, stack(ContinuationStack.criticalSections));
  asm.alu(Alu.or, D, SCRATCH, stack(ContinuationStack.nativeTies));
  asm.jumpIf(Cond.notEqual, slowPath);
  if (library.release.pinsOnMonitors) {
    asm.lea(Q, SCRATCH, stack(ContinuationStack.lastLock));
    asm.cmp(Q, SCRATCH, thread(ThreadLayout.lockTop));
    asm.jumpIf(Cond.notEqual, slowPath);
  }
  asm.mov(D, CHUNK, stack(ContinuationStack.chunk));
  asm.movImm(D, field(CHUNK, objects.offsetOf(ChunkField.sp)), 1);
  copy(asm, Q, stack(ContinuationStack.innerLock), thread(ThreadLayout.lockTop));
  asm.movImm(D, stack(ContinuationStack.isMounted), 0);
  copy(asm, D, thread(ThreadLayout.continuation), stack(ContinuationStack.outer));
  copy(asm, Q, thread(ThreadLayout.lockTop), stack(OUTER_LOCK));
  switchStacks(
    asm,
    stack(ContinuationStack.innerExit),
    stack(ContinuationStack.outerExit),
    stack(ContinuationStack.outerLimit),
  );
};

const changeCriticalSections =
  (change: 1 | -1): Emitter =>
  (asm, { slowPath }) => {
    asm.mov(D, BASE, thread(ThreadLayout.continuation));
    asm.test(D, BASE, BASE);
    const isOutside = asm.skipIf(Cond.equal);
    asm.mov(D, SCRATCH, stack(ContinuationStack.criticalSections));
    asm.addImm(D, SCRATCH, change);
    asm.jumpIf(Cond.sign, slowPath);
    asm.store(D, stack(ContinuationStack.criticalSections), SCRATCH);
    asm.land(isOutside);
    asm.ret();
  };

export const continuationRoutines = (): RoutineTable => ({
  "enterSpecial(Ljdk/internal/vm/Continuation;ZZ)V": enterSpecial,
  "doYield()I": doYield,
  "pin()V": changeCriticalSections(1),
  "unpin()V": changeCriticalSections(-1),
});
