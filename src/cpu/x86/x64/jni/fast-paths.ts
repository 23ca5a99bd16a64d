// The common cases of JNI functions, which stay in generated code. A fast path changes only registers that C does not
// expect back, and jumps to `slow` with the arguments as they came.
import { BasicType, Kind, kindOf, sizeOf } from "../../../../classfile/descriptor.ts";
import { ArrayLayout, Global, ObjectLayout } from "../../../../heap/layout.ts";
import type { Label } from "../../../../jit/label.ts";
import type { FastPath } from "../../../../jni/back-end.ts";
import { EnvLayout } from "../../../../jni/layout.ts";
import { ThreadLayout } from "../../../../runtime/layout.ts";
import { Shift } from "../../instructions.ts";
import { at, Cond, D, indexed, type Mem, Q, Reg } from "../../operands.ts";
import { POINTER, parameterPlaces, parameterRegisters, preserving } from "../abi/c-functions.ts";
import type { CConvention } from "../conventions.ts";
import { EngineGlobal } from "../globals.ts";
import type { MacroAssembler } from "../macros.ts";
import { resultRegister, SCRATCH, SCRATCH2 } from "../registers.ts";

const TYPED = { getField, setField, getRegion, setRegion };
const UNTYPED = { arrayLength, pinArray, unpinArray, exceptionCheck, exceptionOccurred };

export function emitFastPath(asm: MacroAssembler, convention: CConvention, path: FastPath, slow: Label): void {
  if ("type" in path) TYPED[path.op](asm, slow, convention, path.type);
  else UNTYPED[path.op](asm, slow, convention);
}

/** The arena's start. C may be using `HEAP` for something else. */
const BASE = SCRATCH2;
const inArena = (holder: Reg, offset = 0): Mem => indexed(BASE, holder, 0, offset);

/** The registers of a JNI function's parameters after the `JNIEnv*`. */
const parameters = (convention: CConvention, ...kinds: Kind[]): Reg[] =>
  parameterRegisters(convention, [POINTER, ...kinds]).slice(1);

/** Sets `BASE`, and leaves in `SCRATCH` the object that a `jobject` names. */
function loadObject(asm: MacroAssembler, reference: Reg, slow: Label): void {
  asm.leaCode(BASE, 0);
  asm.mov(D, SCRATCH, reference);
  asm.jumpIfNull(SCRATCH, slow);
  asm.mov(D, SCRATCH, inArena(SCRATCH));
  asm.jumpIfNull(SCRATCH, slow);
}

/** The low half of a field's ID is its offset. */
function locateField(asm: MacroAssembler, holder: Reg, id: Reg, slow: Label): Mem {
  loadObject(asm, holder, slow);
  asm.jumpIfNull(id, slow);
  asm.add(D, SCRATCH, id);
  return inArena(SCRATCH);
}

function getField(asm: MacroAssembler, slow: Label, convention: CConvention, type: BasicType): void {
  const [holder, id] = parameters(convention, POINTER, POINTER);
  asm.load(type, resultRegister(kindOf(type)), locateField(asm, holder, id, slow));
  asm.ret();
}

/** Not for a boolean, which has to be narrowed. */
function setField(asm: MacroAssembler, slow: Label, convention: CConvention, type: BasicType): void {
  const [holder, id, value] = parameters(convention, POINTER, POINTER, kindOf(type));
  asm.storeAs(type, locateField(asm, holder, id, slow), value);
  asm.ret();
}

function arrayLength(asm: MacroAssembler, slow: Label, convention: CConvention): void {
  const [array] = parameters(convention, POINTER);
  loadObject(asm, array, slow);
  asm.mov(D, Reg.rax, inArena(SCRATCH, ArrayLayout.length));
  asm.ret();
}

function getRegion(asm: MacroAssembler, slow: Label, convention: CConvention, type: BasicType): void {
  copyRegion(asm, slow, convention, type, "get");
}

function setRegion(asm: MacroAssembler, slow: Label, convention: CConvention, type: BasicType): void {
  copyRegion(asm, slow, convention, type, "set");
}

function copyRegion(
  asm: MacroAssembler,
  slow: Label,
  convention: CConvention,
  type: BasicType,
  direction: "get" | "set",
): void {
  const kinds = [POINTER, Kind.int, Kind.int];
  const [array, start, count] = parameters(convention, ...kinds);
  const shift = Math.log2(sizeOf(type));
  const [inArray, inBuffer] = direction === "get" ? [Reg.rsi, Reg.rdi] : [Reg.rdi, Reg.rsi];
  loadObject(asm, array, slow);
  asm.mov(D, Reg.rax, inArena(SCRATCH, ObjectLayout.klass));
  asm.cmp(D, Reg.rax, at(BASE, Global.primitiveArrays + 4 * type));
  asm.jumpIf(Cond.notEqual, slow);
  // Unsigned, so that a negative start or count fails too.
  asm.mov(D, Reg.rax, inArena(SCRATCH, ArrayLayout.length));
  asm.sub(D, Reg.rax, start);
  asm.jumpIf(Cond.below, slow);
  asm.cmp(D, Reg.rax, count);
  asm.jumpIf(Cond.below, slow);
  asm.mov(D, start, start);
  asm.mov(D, Reg.rcx, count);
  asm.add(Q, SCRATCH, BASE);
  preserving(asm, convention, [Reg.rsi, Reg.rdi], (pushed) => {
    const [, , , , buffer] = parameterPlaces(convention, [POINTER, ...kinds, POINTER], pushed);
    asm.lea(Q, inArray, indexed(SCRATCH, start, shift, ArrayLayout.elements));
    asm.mov(Q, inBuffer, buffer);
    asm.shiftImm(Shift.shl, Q, Reg.rcx, shift);
    asm.raw(0xf3, 0xa4); // rep movsb
  });
  asm.ret();
}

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

/** Gives C the array's own elements, which stay where they are while any pin is counted. */
function pinArray(asm: MacroAssembler, slow: Label, convention: CConvention): void {
  const [array, isCopy] = parameters(convention, POINTER, POINTER);
  loadObject(asm, array, slow);
  asm.addImm(D, locateInEnv(asm, EnvLayout.pins, slow), 1);
  asm.addImm(D, at(BASE, Global.pins), 1);
  asm.test(Q, isCopy, isCopy);
  const hasNoFlag = asm.skipIf(Cond.equal);
  asm.movImm8(at(isCopy), 0);
  asm.land(hasNoFlag);
  asm.lea(Q, Reg.rax, inArena(SCRATCH, ArrayLayout.elements));
  asm.ret();
}

function unpinArray(asm: MacroAssembler, slow: Label): void {
  const pins = locateInEnv(asm, EnvLayout.pins, slow);
  asm.cmpImm(D, pins, 0);
  asm.jumpIf(Cond.equal, slow);
  asm.addImm(D, pins, -1);
  asm.addImm(D, at(BASE, Global.pins), -1);
  asm.ret();
}

function exceptionCheck(asm: MacroAssembler, slow: Label): void {
  asm.cmpImm(D, locateInEnv(asm, EnvLayout.pendingException, slow), 0);
  asm.set(Cond.notEqual, Reg.rax);
  asm.load(BasicType.boolean, Reg.rax, Reg.rax);
  asm.ret();
}

function exceptionOccurred(asm: MacroAssembler, slow: Label): void {
  asm.mov(D, Reg.rax, locateInEnv(asm, EnvLayout.pendingException, slow));
  asm.test(D, Reg.rax, Reg.rax);
  asm.jumpIf(Cond.notEqual, slow);
  asm.ret();
}
