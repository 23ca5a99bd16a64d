// Where each of the three calling conventions puts a method's arguments.
import { isFloating, type Kind, slotsOf } from "../../../classfile/descriptor.ts";
import type { Argument, ArgumentLayout } from "../../../jit/target.ts";
import { Reg } from "../operands.ts";

export interface ArgumentRegisters {
  readonly integers: readonly Reg[];
  readonly floats: readonly Reg[];
}

/** What code that calls C, or that C calls, must keep to. */
interface CConvention extends ArgumentRegisters {
  /** The registers for the parts of a result. */
  readonly results: ArgumentRegisters;
  /** Tells a variadic function how many of its arguments are in XMM registers. */
  readonly floatCount: Reg;
  /** The registers that a function gives back unchanged. */
  readonly preserved: readonly Reg[];
  /** The stack pointer is a multiple of this at a call. */
  readonly stackAlignment: number;
}

const FLOAT_ARGUMENTS = [Reg.xmm0, Reg.xmm1, Reg.xmm2, Reg.xmm3, Reg.xmm4, Reg.xmm5, Reg.xmm6, Reg.xmm7];

/** System V. */
export const NATIVE: CConvention = {
  integers: [Reg.rdi, Reg.rsi, Reg.rdx, Reg.rcx, Reg.r8, Reg.r9],
  floats: FLOAT_ARGUMENTS,
  results: { integers: [Reg.rax, Reg.rdx], floats: [Reg.xmm0, Reg.xmm1] },
  floatCount: Reg.rax,
  preserved: [Reg.rbx, Reg.rbp, Reg.r12, Reg.r13, Reg.r14, Reg.r15],
  stackAlignment: 16,
};

/** C's order shifted by one, which leaves RDI for a `JNIEnv*`. A call preserves no register. */
export const COMPILED: ArgumentRegisters = {
  integers: [...NATIVE.integers.slice(1), NATIVE.integers[0]],
  floats: FLOAT_ARGUMENTS,
};

/** In the interpreted convention: the caller's stack pointer at a call, and afterwards the bytecode pointer. */
export const SENDER_SP = Reg.r13;
export const BCP = Reg.r13;
export const LOCALS = Reg.r14;

export function layOutArguments(convention: ArgumentRegisters, kinds: readonly Kind[]): ArgumentLayout {
  const placed: Argument[] = [];
  let integers = 0;
  let floats = 0;
  let slots = 0;
  let stackBytes = 0;
  for (const kind of kinds) {
    const register = (isFloating(kind) ? convention.floats[floats++] : convention.integers[integers++]) ?? Reg.none;
    placed.push({ kind, local: slots, register, stackOffset: stackBytes });
    slots += slotsOf(kind);
    if (register === Reg.none) stackBytes += 8;
  }
  return { arguments: placed, slots, stackBytes };
}

/** An interpreted argument's distance from the caller's stack pointer. A long or double lies in the lower of its slots. */
export const interpretedOffset = ({ slots }: ArgumentLayout, { kind, local }: Argument): number =>
  8 * (slots - local - slotsOf(kind));
