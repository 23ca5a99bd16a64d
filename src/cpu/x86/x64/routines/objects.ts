// The routines of `Object`, `System`, `Thread` and `Reference`.
import { Global, KlassLayout, Mark, NULL, ObjectLayout } from "../../../../heap/layout.ts";
import { Label } from "../../../../jit/label.ts";
import { LockRecord } from "../../../../runtime/frames/layout.ts";
import { MethodLayout, ThreadLayout } from "../../../../runtime/layout.ts";
import { ReferenceField } from "../../../../runtime/library/fields.ts";
import { Alu, Shift } from "../../instructions.ts";
import { at, Cond, D, Q, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { field, global, METHOD, thread } from "../registers.ts";
import { readClock } from "./c-calls.ts";
import { carrierRoutines } from "./carriers.ts";
import { returnMirror } from "./classes.ts";
import { arraycopy, clone } from "./copies.ts";
import { type Emitter, type RoutineTable, returnWhether } from "./routine.ts";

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

/** Sets the zero flag if the thread's lock records hold `object`, which is not null. */
function searchLocks(asm: MacroAssembler, object: Reg): void {
  const next = new Label();
  asm.mov(Q, Reg.rax, thread(ThreadLayout.lockTop));
  asm.bind(next);
  asm.cmp(D, object, at(Reg.rax, LockRecord.object));
  const isHeld = asm.skipIf(Cond.equal);
  asm.mov(Q, Reg.rax, at(Reg.rax, LockRecord.link));
  asm.test(Q, Reg.rax, Reg.rax);
  asm.jumpIf(Cond.notEqual, next);
  asm.test(D, object, object);
  asm.land(isHeld);
}

const notifyNobody: Emitter = (asm, { args: [self], slowPath }) => {
  asm.testImm8(field(self, ObjectLayout.mark), Mark.awaited);
  asm.jumpIf(Cond.notEqual, slowPath);
  searchLocks(asm, self);
  asm.jumpIf(Cond.notEqual, slowPath);
  asm.ret();
};

/** `Object`'s constructor. For a finalizable object it jumps to `Finalizer.register`, which takes the same argument. */
const construct: Emitter = (asm, { args: [self] }) => {
  asm.loadKlass(METHOD, self);
  asm.mov(D, METHOD, field(METHOD, KlassLayout.registrar));
  asm.test(D, METHOD, METHOD);
  const hasFinalizer = asm.skipIf(Cond.notEqual);
  asm.ret();
  asm.land(hasFinalizer);
  asm.jmpIndirect(field(METHOD, MethodLayout.compiledEntry));
};

export const objectRoutines = (): RoutineTable => ({
  "<init>()V": construct,
  "hashCode()I": identityHash,
  "getClass()Ljava/lang/Class;": (asm, { args: [self] }) => {
    asm.loadKlass(Reg.rax, self);
    returnMirror(asm, Reg.rax);
  },
  "clone()Ljava/lang/Object;": clone,
  "notify()V": notifyNobody,
  "notifyAll()V": notifyNobody,
});

export const systemRoutines = (): RoutineTable => ({
  "identityHashCode(Ljava/lang/Object;)I": identityHash,
  "arraycopy(Ljava/lang/Object;ILjava/lang/Object;II)V": arraycopy,
  "nanoTime()J": readClock("nanoTime"),
  "currentTimeMillis()J": readClock("currentTimeMillis"),
});

export const threadRoutines = (): RoutineTable => ({
  ...carrierRoutines(),
  "currentThread()Ljava/lang/Thread;": (asm) => {
    asm.mov(D, Reg.rax, thread(ThreadLayout.current));
    asm.ret();
  },
  "holdsLock(Ljava/lang/Object;)Z": (asm, { args: [object], slowPath }) => {
    asm.jumpIfNull(object, slowPath);
    searchLocks(asm, object);
    returnWhether(asm, Cond.equal);
  },
});

export const phantomReferenceRoutines = (): RoutineTable => ({
  "refersTo0(Ljava/lang/Object;)Z": (asm, { args: [self, object], method }) => {
    asm.cmp(D, object, field(self, method.owner.offsetOf(ReferenceField.referent)));
    returnWhether(asm, Cond.equal);
  },
  "clear0()V": (asm, { args: [self], method }) => {
    asm.movImm(D, field(self, method.owner.offsetOf(ReferenceField.referent)), NULL);
    asm.ret();
  },
});

export const referenceRoutines = (): RoutineTable => ({
  ...phantomReferenceRoutines(),
  "get0()Ljava/lang/Object;": (asm, { args: [self], method }) => {
    asm.mov(D, Reg.rax, field(self, method.owner.offsetOf(ReferenceField.referent)));
    asm.ret();
  },
});
