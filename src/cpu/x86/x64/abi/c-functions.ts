// For machine code that C calls, or that calls C, in any convention.
import { Kind } from "../../../../classfile/descriptor.ts";
import type { Assembler } from "../../assembler.ts";
import { Insn } from "../../instructions.ts";
import { at, type Operand, Q, Reg } from "../../operands.ts";
import { type CConvention, layOutArguments } from "../conventions.ts";

/** To a calling convention, a C pointer is a long. */
export const POINTER = Kind.long;

/** Where a C function finds its parameters, once it has pushed `pushed` bytes. */
export const parameterPlaces = (convention: CConvention, kinds: readonly Kind[], pushed = 0): Operand[] =>
  layOutArguments(convention, kinds).arguments.map(({ register, stackOffset }) =>
    register === Reg.none ? at(Reg.rsp, pushed + 8 + stackOffset) : register,
  );

/** The registers of a C function's parameters, which must be few enough for none to go on the stack. */
export const parameterRegisters = (convention: CConvention, kinds: readonly Kind[]): Reg[] =>
  parameterPlaces(convention, kinds).map((place) => {
    if (typeof place !== "number") throw new Error(`C passes only some of ${kinds.length} arguments in registers`);
    return place;
  });

export const loadPointer = (asm: Assembler, to: Reg, address: number): void =>
  asm.movImm64(to, address | 0, Math.floor(address / 2 ** 32));

/** Saves all the registers that C expects back, and returns how many bytes they take. */
export function savePreserved(asm: Assembler, { preserved: { integers, floats } }: CConvention): number {
  for (const register of integers) asm.push(register);
  if (floats.length > 0) asm.addImm(Q, Reg.rsp, -16 * floats.length);
  for (const [i, register] of floats.entries()) asm.op(Insn.movdquStore, register, at(Reg.rsp, 16 * i));
  return 8 * integers.length + 16 * floats.length;
}

/** Undoes `savePreserved`, and returns. */
export function returnToC(asm: Assembler, { preserved: { integers, floats } }: CConvention): void {
  for (const [i, register] of floats.entries()) asm.op(Insn.movdqu, register, at(Reg.rsp, 16 * i));
  if (floats.length > 0) asm.addImm(Q, Reg.rsp, 16 * floats.length);
  for (const register of integers.toReversed()) asm.pop(register);
  asm.ret();
}

/** Keeps those of the `changed` general registers that C expects back around `emit`, which is told the bytes pushed. */
export function preserving(
  asm: Assembler,
  { preserved }: CConvention,
  changed: readonly Reg[],
  emit: (pushed: number) => void,
): void {
  const kept = changed.filter((register) => preserved.integers.includes(register));
  for (const register of kept) asm.push(register);
  emit(8 * kept.length);
  for (const register of kept.reverse()) asm.pop(register);
}
