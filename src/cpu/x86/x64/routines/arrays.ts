// `Arrays` and `ArraysSupport`.
import { BasicType, isFloating, kindOf, letterOf, sizeOf, VALUE_TYPES } from "../../../../classfile/descriptor.ts";
import { Shift } from "../../instructions.ts";
import { D, isXmm, Q, Reg } from "../../operands.ts";
import { arraysEqual, vectorizedMismatch } from "./comparisons.ts";
import { BYTE, CHAR, hashOf, INT, vectorizedHashCode } from "./hashes.ts";
import { checkRange, fillAndReturn, lengthOf, markCards, pointTo } from "./memory.ts";
import type { Emitter, RoutineTable } from "./routine.ts";

const shiftOf = (type: BasicType): number => Math.log2(sizeOf(type));

/** `fill(array, value)` and `fill(array, from, to, value)`. */
const fill =
  (type: BasicType): Emitter =>
  (asm, { args, slowPath }) => {
    const [array, from, to] = args.length > 2 ? args : [args[0], Reg.none, Reg.none];
    const [given, bits, size] = [args[args.length - 1], Reg.r9, Reg.rdi];
    const shift = shiftOf(type);
    if (from === Reg.none) {
      asm.jumpIfNull(array, slowPath);
      asm.mov(D, size, lengthOf(array));
    } else {
      asm.mov(D, size, to);
      asm.sub(D, size, from);
      checkRange(asm, array, from, size, slowPath);
    }
    if (type === BasicType.reference) asm.checkArrayStore(array, given, slowPath);
    pointTo(asm, array, from, shift);
    if (shift > 0) asm.shiftImm(Shift.shl, Q, size, shift);
    if (type === BasicType.reference) markCards(asm, array, size);
    if (isXmm(given)) asm.reinterpret(kindOf(type), bits, given);
    fillAndReturn(asm, array, size, isXmm(given) ? bits : given, shift);
  };

export function arraysRoutines(): RoutineTable {
  const table: Record<string, Emitter> = {
    "hashCode([B)I": hashOf(BYTE, 1),
    "hashCode([C)I": hashOf(CHAR, 1),
    "hashCode([I)I": hashOf(INT, 1),
  };
  for (const type of VALUE_TYPES) {
    const value = type === BasicType.reference ? "Ljava/lang/Object;" : letterOf(type);
    table[`fill([${value}${value})V`] = table[`fill([${value}II${value})V`] = fill(type);
    // Two NaNs are equal whatever their bits.
    if (type !== BasicType.reference && !isFloating(kindOf(type)))
      table[`equals([${value}[${value})Z`] = arraysEqual(shiftOf(type));
  }
  return table;
}

export const arraysSupportRoutines = (): RoutineTable => ({
  "vectorizedMismatch(Ljava/lang/Object;JLjava/lang/Object;JII)I": vectorizedMismatch,
  "vectorizedHashCode(Ljava/lang/Object;IIII)I": vectorizedHashCode,
});
