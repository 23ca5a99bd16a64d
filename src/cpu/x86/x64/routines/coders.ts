// Reading the characters of a string's array.
import { Insn, Shift } from "../../instructions.ts";
import { D, indexed, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { lengthOf } from "./memory.ts";
import type { Vectors } from "./vectors.ts";

/** As `String.coder` has it, which is the base-2 logarithm of a character's size. */
export enum Coder {
  latin1,
  utf16,
}

export function loadLength(asm: MacroAssembler, to: Reg, array: Reg, coder: Coder): void {
  asm.mov(D, to, lengthOf(array));
  if (coder === Coder.utf16) asm.shiftImm(Shift.shr, D, to, 1);
}

export function loadChar(asm: MacroAssembler, to: Reg, pointer: Reg, index: Reg, coder: Coder, offset = 0): void {
  asm.op(coder === Coder.utf16 ? Insn.movzxw : Insn.movzxb, to, indexed(pointer, index, coder, offset << coder));
}

/** Fills a vector with the characters from RAX on, each as wide as `lanes` has them. */
export function loadChars(vectors: Vectors, to: Reg, pointer: Reg, coder: Coder, lanes: Coder): void {
  const place = indexed(pointer, Reg.rax, coder);
  if (coder === lanes) vectors.load(to, place);
  else vectors.loadAsWords(to, place);
}
