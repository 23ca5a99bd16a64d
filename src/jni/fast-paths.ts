// The JNI functions that stay in generated code. They change only registers that C does not expect back, and leave
// the arguments as they were when they go to `slow`.
import { BasicType, isFloating, kindOf, sizeOf } from "../classfile/descriptor.ts";
import type { Label } from "../cpu/x86/assembler.ts";
import { Shift } from "../cpu/x86/instructions.ts";
import { at, Cond, D, indexed, type Mem, Q, Reg, resultRegister, SCRATCH, SCRATCH2 } from "../cpu/x86/operands.ts";
import { EngineGlobal } from "../cpu/x86/x64/globals.ts";
import type { MacroAssembler } from "../cpu/x86/x64/macros.ts";
import { ArrayLayout, Global, ObjectLayout } from "../heap/layout.ts";
import { ThreadLayout } from "../runtime/layout.ts";
import { EnvLayout } from "./layout.ts";

export type FastPath = (asm: MacroAssembler, slow: Label) => void;

/** C may be using `HEAP` for something else. */
const BASE = SCRATCH2;
const inArena = (holder: Reg, offset = 0): Mem => indexed(BASE, holder, 0, offset);

/** Leaves the object that the first argument names in `SCRATCH`. */
function loadObject(asm: MacroAssembler, slow: Label): void {
  asm.leaCode(BASE, 0);
  asm.mov(D, SCRATCH, Reg.rsi);
  asm.jumpIfNull(SCRATCH, slow);
  asm.mov(D, SCRATCH, inArena(SCRATCH));
  asm.jumpIfNull(SCRATCH, slow);
}

/** The low half of a field's ID is its offset. */
function locateField(asm: MacroAssembler, slow: Label): Mem {
  loadObject(asm, slow);
  asm.jumpIfNull(Reg.rdx, slow);
  asm.add(D, SCRATCH, Reg.rdx);
  return inArena(SCRATCH);
}

export const getField =
  (type: BasicType): FastPath =>
  (asm, slow) => {
    asm.load(type, resultRegister(kindOf(type)), locateField(asm, slow));
    asm.ret();
  };

/** Not for a boolean, which has to be narrowed. */
export const setField =
  (type: BasicType): FastPath =>
  (asm, slow) => {
    asm.storeAs(type, locateField(asm, slow), isFloating(kindOf(type)) ? Reg.xmm0 : Reg.rcx);
    asm.ret();
  };

export function getArrayLength(asm: MacroAssembler, slow: Label): void {
  loadObject(asm, slow);
  asm.mov(D, Reg.rax, inArena(SCRATCH, ArrayLayout.length));
  asm.ret();
}

/** The arguments are the array, the start, the count and C's buffer. */
export const copyRegion =
  (type: BasicType, direction: "get" | "set"): FastPath =>
  (asm, slow) => {
    const shift = Math.log2(sizeOf(type));
    const [elements, buffer] = direction === "get" ? [Reg.rsi, Reg.rdi] : [Reg.rdi, Reg.rsi];
    loadObject(asm, slow);
    asm.mov(D, Reg.rax, inArena(SCRATCH, ObjectLayout.klass));
    asm.cmp(D, Reg.rax, at(BASE, Global.primitiveArrays + 4 * type));
    asm.jumpIf(Cond.notEqual, slow);
    // Unsigned, so that a negative start or count fails too.
    asm.mov(D, Reg.rax, inArena(SCRATCH, ArrayLayout.length));
    asm.sub(D, Reg.rax, Reg.rdx);
    asm.jumpIf(Cond.below, slow);
    asm.cmp(D, Reg.rax, Reg.rcx);
    asm.jumpIf(Cond.below, slow);
    asm.mov(D, Reg.rdx, Reg.rdx);
    asm.mov(D, Reg.rcx, Reg.rcx);
    asm.add(Q, SCRATCH, BASE);
    asm.lea(Q, elements, indexed(SCRATCH, Reg.rdx, shift, ArrayLayout.elements));
    asm.mov(Q, buffer, Reg.r8);
    asm.shiftImm(Shift.shl, Q, Reg.rcx, shift);
    asm.raw(0xf3, 0xa4); // rep movsb
    asm.ret();
  };

/** Finds a field of the running thread's `EnvLayout`, through RAX. */
function locateInEnv(asm: MacroAssembler, offset: EnvLayout, slow: Label): Mem {
  asm.leaCode(BASE, 0);
  asm.mov(Q, Reg.rax, at(BASE, EngineGlobal.runningThread));
  asm.mov(Q, Reg.rax, at(Reg.rax));
  asm.test(Q, Reg.rax, Reg.rax);
  asm.jumpIf(Cond.equal, slow);
  asm.mov(D, Reg.rax, at(Reg.rax, ThreadLayout.jniEnv));
  return inArena(Reg.rax, offset);
}

/** C gets the array's own elements, and says where `isCopy` goes in its second argument. */
export function pinArray(asm: MacroAssembler, slow: Label): void {
  loadObject(asm, slow);
  asm.addImm(D, locateInEnv(asm, EnvLayout.pins, slow), 1);
  asm.addImm(D, at(BASE, Global.pins), 1);
  asm.test(Q, Reg.rdx, Reg.rdx);
  const hasNoFlag = asm.skipIf(Cond.equal);
  asm.movImm8(at(Reg.rdx), 0);
  asm.land(hasNoFlag);
  asm.lea(Q, Reg.rax, inArena(SCRATCH, ArrayLayout.elements));
  asm.ret();
}

export function unpinArray(asm: MacroAssembler, slow: Label): void {
  const pins = locateInEnv(asm, EnvLayout.pins, slow);
  asm.cmpImm(D, pins, 0);
  asm.jumpIf(Cond.equal, slow);
  asm.addImm(D, pins, -1);
  asm.addImm(D, at(BASE, Global.pins), -1);
  asm.ret();
}

export function exceptionCheck(asm: MacroAssembler, slow: Label): void {
  asm.cmpImm(D, locateInEnv(asm, EnvLayout.pendingException, slow), 0);
  asm.set(Cond.notEqual, Reg.rax);
  asm.load(BasicType.boolean, Reg.rax, Reg.rax);
  asm.ret();
}

export function exceptionOccurred(asm: MacroAssembler, slow: Label): void {
  asm.mov(D, Reg.rax, locateInEnv(asm, EnvLayout.pendingException, slow));
  asm.test(D, Reg.rax, Reg.rax);
  asm.jumpIf(Cond.notEqual, slow);
  asm.ret();
}
