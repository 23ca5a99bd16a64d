// Where each of the three calling conventions puts a method's arguments.
import { isFloating, type Kind, slotsOf } from "../../../classfile/descriptor.ts";
import type { Argument, ArgumentLayout } from "../../../jit/target.ts";
import { Reg } from "../operands.ts";

export interface RegisterFiles {
  readonly integers: readonly Reg[];
  readonly floats: readonly Reg[];
}

interface ArgumentRules extends RegisterFiles {
  /** Whether an argument's position picks its register, so that it uses up one of each file. */
  readonly isPositional: boolean;
  /** The bytes that a caller leaves for its callee, below the arguments on the stack. */
  readonly shadowSpace: number;
}

/** What code that calls C, or that C calls, must keep to. */
export interface CConvention extends ArgumentRules {
  readonly name: string;
  /** The registers for the parts of a result. */
  readonly results: RegisterFiles;
  /** Tells a variadic function how many of its arguments are in XMM registers, if the convention does. */
  readonly floatCount: Reg;
  /** A `va_list` points to a record of saved registers, or straight to the next of a row of 8-byte arguments. */
  readonly vaList: "record" | "row";
  /** The registers that a function gives back unchanged. Of an XMM register, that is all 16 bytes. */
  readonly preserved: RegisterFiles;
  /** The stack pointer is a multiple of this at a call. */
  readonly stackAlignment: number;
}

const FLOAT_ARGUMENTS = [Reg.xmm0, Reg.xmm1, Reg.xmm2, Reg.xmm3, Reg.xmm4, Reg.xmm5, Reg.xmm6, Reg.xmm7];

export const SYSTEM_V: CConvention = {
  name: "System V",
  integers: [Reg.rdi, Reg.rsi, Reg.rdx, Reg.rcx, Reg.r8, Reg.r9],
  floats: FLOAT_ARGUMENTS,
  isPositional: false,
  shadowSpace: 0,
  results: { integers: [Reg.rax, Reg.rdx], floats: [Reg.xmm0, Reg.xmm1] },
  floatCount: Reg.rax,
  vaList: "record",
  preserved: { integers: [Reg.rbx, Reg.rbp, Reg.r12, Reg.r13, Reg.r14, Reg.r15], floats: [] },
  stackAlignment: 16,
};

/** The caller of a variadic function puts a float in both of its position's registers. */
export const microsoftX64 = (): CConvention => ({
  name: "Microsoft x64",
  integers: [Reg.rcx, Reg.rdx, Reg.r8, Reg.r9],
  floats: [Reg.xmm0, Reg.xmm1, Reg.xmm2, Reg.xmm3],
  isPositional: true,
  shadowSpace: 32,
  results: { integers: [Reg.rax], floats: [Reg.xmm0] },
  floatCount: Reg.none,
  vaList: "row",
  preserved: {
    integers: [Reg.rbx, Reg.rbp, Reg.rsi, Reg.rdi, Reg.r12, Reg.r13, Reg.r14, Reg.r15],
    floats: [Reg.xmm6, Reg.xmm7, Reg.xmm8, Reg.xmm9, Reg.xmm10, Reg.xmm11, Reg.xmm12, Reg.xmm13, Reg.xmm14, Reg.xmm15],
  },
  stackAlignment: 16,
});

/** On every system, System V's order shifted by one, which leaves RDI for a `JNIEnv*`. A call preserves no register. */
export const COMPILED: ArgumentRules = {
  integers: [...SYSTEM_V.integers.slice(1), SYSTEM_V.integers[0]],
  floats: FLOAT_ARGUMENTS,
  isPositional: false,
  shadowSpace: 0,
};

/** In the interpreted convention: the caller's stack pointer at a call, and afterwards the bytecode pointer. */
export const SENDER_SP = Reg.r13;
export const BCP = Reg.r13;
export const LOCALS = Reg.r14;

export function layOutArguments(convention: ArgumentRules, kinds: readonly Kind[]): ArgumentLayout {
  const placed: Argument[] = [];
  let integers = 0;
  let floats = 0;
  let slots = 0;
  let stackBytes = convention.shadowSpace;
  for (const kind of kinds) {
    if (convention.isPositional) integers = floats = placed.length;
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
