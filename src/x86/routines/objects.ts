// Routines for what the VM keeps in an object's header and in a thread's block.
import { Global, KlassLayout, Mark, ObjectLayout } from "../../heap/layout.ts";
import { ThreadLayout } from "../../runtime/layout.ts";
import { Label } from "../assembler.ts";
import { Alu, Shift } from "../instructions.ts";
import { Cond, D, field, global, Reg, thread } from "../operands.ts";
import type { Emitter, RoutineTable } from "./routine.ts";

/** Draws from the same generator as `Heap.identityHash`. */
const identityHash: Emitter = (asm, { args: [object] }) => {
  const [read, done] = [new Label(), new Label()];
  const mark = field(object, ObjectLayout.mark);
  asm.zero(Reg.rax);
  asm.jumpIfNull(object, done);
  asm.bind(read);
  asm.mov(D, Reg.rax, mark);
  asm.shiftImm(Shift.shr, D, Reg.rax, Mark.hashShift);
  const hasNone = asm.skipIf(Cond.equal);
  asm.bind(done);
  asm.ret();
  asm.land(hasNone);
  asm.mov(D, Reg.rax, global(Global.hashSeed));
  for (const [direction, count] of [
    [Shift.shl, 13],
    [Shift.shr, 17],
    [Shift.shl, 5],
  ]) {
    asm.mov(D, Reg.rcx, Reg.rax);
    asm.shiftImm(direction, D, Reg.rcx, count);
    asm.alu(Alu.xor, D, Reg.rax, Reg.rcx);
  }
  asm.store(D, global(Global.hashSeed), Reg.rax);
  asm.shiftImm(Shift.shl, D, Reg.rax, Mark.hashShift);
  asm.aluTo(Alu.or, D, mark, Reg.rax);
  asm.jmp(read);
};

export const objectRoutines = (): RoutineTable => ({
  "hashCode()I": identityHash,
  "getClass()Ljava/lang/Class;": (asm, { args: [self] }) => {
    asm.loadKlass(Reg.rax, self);
    asm.mov(D, Reg.rax, field(Reg.rax, KlassLayout.mirror));
    asm.mov(D, Reg.rax, field(Reg.rax, 0));
    asm.ret();
  },
});

export const systemRoutines = (): RoutineTable => ({ "identityHashCode(Ljava/lang/Object;)I": identityHash });

export const threadRoutines = (): RoutineTable => ({
  "currentThread()Ljava/lang/Thread;": (asm) => {
    asm.mov(D, Reg.rax, thread(ThreadLayout.object));
    asm.ret();
  },
});
