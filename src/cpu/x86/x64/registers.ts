// The roles of x86-64's registers in generated code, and the operands that are based on them.
import { isFloating, isWide, type Kind } from "../../../classfile/descriptor.ts";
import type { Address } from "../../../heap/layout.ts";
import { D, Mem, Q, Reg, type Width } from "../operands.ts";

/** The arena's base. */
export const HEAP = Reg.r12;
/** The running thread's block. */
export const THREAD = Reg.r15;
/** At a call, the callee's record. */
export const METHOD = Reg.rbx;
/** No allocator hands out a scratch register. The general ones carry a message's two arguments, and the first brings its result back. */
export const SCRATCH = Reg.r10;
export const SCRATCH2 = Reg.r11;
export const FLOAT_SCRATCH = Reg.xmm15;

const GENERAL_POOL = [Reg.rax, Reg.rcx, Reg.rdx, Reg.rsi, Reg.rdi, Reg.rbx, Reg.r8, Reg.r9, Reg.r13, Reg.r14];

/** The registers that the compilers hand out, as bit sets. A `limit` other than 0 keeps that many of each file. */
export function registerPools(limit: number): { readonly general: number; readonly floating: number } {
  const floats = Math.min(FLOAT_SCRATCH - Reg.xmm0, limit || Number.POSITIVE_INFINITY);
  const general = GENERAL_POOL.slice(0, limit || undefined).reduce((set, register) => set | (1 << register), 0);
  return { general, floating: ((1 << floats) - 1) << Reg.xmm0 };
}

export const resultRegister = (kind: Kind): Reg => (isFloating(kind) ? Reg.xmm0 : Reg.rax);
/** In a register, a 32-bit value always has zeros above it. */
export const widthOf = (kind: Kind): Width => (isWide(kind) ? Q : D);

/** A fixed place in the arena's lower half. */
export const global = (address: Address): Mem => new Mem(HEAP, address, Reg.none, 0);
/** A field of the object or record whose arena offset is in `holder`. */
export const field = (holder: Reg, offset: number): Mem => new Mem(HEAP, offset, holder, 0);
export const thread = (offset: number): Mem => new Mem(THREAD, offset, Reg.none, 0);
