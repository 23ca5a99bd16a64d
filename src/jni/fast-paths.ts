// The JNI functions that stay in generated code. They change only registers that C does not expect back, and leave
// the arguments as they were when they go to `slow`.
import { type BasicType, isFloating, kindOf } from "../classfile/descriptor.ts";
import { ArrayLayout } from "../heap/layout.ts";
import { ThreadLayout } from "../runtime/layout.ts";
import type { Label } from "../x86/assembler.ts";
import { EngineGlobal } from "../x86/globals.ts";
import type { MacroAssembler } from "../x86/macros.ts";
import { at, Cond, D, indexed, type Mem, Q, Reg, resultRegister, SCRATCH, SCRATCH2 } from "../x86/operands.ts";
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

export function exceptionCheck(asm: MacroAssembler, slow: Label): void {
  asm.leaCode(BASE, 0);
  asm.lea(Q, Reg.rax, at(BASE, EngineGlobal.runningThread));
  for (let hop = 0; hop < 2; hop++) {
    asm.mov(Q, Reg.rax, at(Reg.rax));
    asm.test(Q, Reg.rax, Reg.rax);
    asm.jumpIf(Cond.equal, slow);
  }
  asm.mov(D, SCRATCH, at(Reg.rax, ThreadLayout.jniEnv));
  asm.zero(Reg.rax);
  asm.cmp(D, Reg.rax, inArena(SCRATCH, EnvLayout.pendingException));
  asm.set(Cond.notEqual, Reg.rax);
  asm.ret();
}
