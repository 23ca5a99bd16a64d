// Registers, their roles, and memory operands.

import { isFloating, isWide, type Kind } from "../../classfile/descriptor.ts";
import type { Address } from "../../heap/layout.ts";
import { Condition } from "../../jit/conditions.ts";

/** One numbering for both files, in the order of the exit frame. The low four bits are the encoding. */
// biome-ignore format: a row for each half of a register file.
export enum Reg {
  rax, rcx, rdx, rbx, rsp, rbp, rsi, rdi,
  r8, r9, r10, r11, r12, r13, r14, r15,
  xmm0, xmm1, xmm2, xmm3, xmm4, xmm5, xmm6, xmm7,
  xmm8, xmm9, xmm10, xmm11, xmm12, xmm13, xmm14, xmm15,
  none = -1,
}

/** The registers that mean the same in all generated code. */
export const HEAP = Reg.r12;
export const THREAD = Reg.r15;
/** At a call, the callee's record. */
export const METHOD = Reg.rbx;
/** No allocator hands these out. They carry a message's two arguments, and the first brings its result back. */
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

export const isXmm = (register: Reg): boolean => register >= Reg.xmm0;
export const resultRegister = (kind: Kind): Reg => (isFloating(kind) ? Reg.xmm0 : Reg.rax);

/** An operand's size, as REX.W has it. In a register, a 32-bit value always has zeros above it. */
export type Width = 0 | 8;
export const D: Width = 0;
export const Q: Width = 8;
export const widthOf = (kind: Kind): Width => (isWide(kind) ? Q : D);

/** `[base + (index << shift) + offset]`. */
export class Mem {
  constructor(
    readonly base: Reg,
    readonly offset: number,
    readonly index: Reg,
    readonly shift: number,
  ) {}
}

export type Operand = Reg | Mem;

export const at = (base: Reg, offset = 0): Mem => new Mem(base, offset, Reg.none, 0);
export const indexed = (base: Reg, index: Reg, shift: number, offset = 0): Mem => new Mem(base, offset, index, shift);
/** A fixed place in the arena's lower half. */
export const global = (address: Address): Mem => new Mem(HEAP, address, Reg.none, 0);
/** A field of the object or record whose arena offset is in `holder`. */
export const field = (holder: Reg, offset: number): Mem => new Mem(HEAP, offset, holder, 0);
export const thread = (offset: number): Mem => new Mem(THREAD, offset, Reg.none, 0);
export const frame = (offset: number): Mem => new Mem(Reg.rbp, offset, Reg.none, 0);

/** The low bit negates a condition. */
// biome-ignore format: a pair and its negation side by side.
export enum Cond {
  overflow, noOverflow,
  below, aboveOrEqual,
  equal, notEqual,
  belowOrEqual, above,
  sign, noSign,
  parity, noParity,
  less, greaterOrEqual,
  lessOrEqual, greater,
}

export const negate = (condition: Cond): Cond => condition ^ 1;

const FLAGS: Readonly<Record<Condition, Cond>> = {
  [Condition.equal]: Cond.equal,
  [Condition.notEqual]: Cond.notEqual,
  [Condition.less]: Cond.less,
  [Condition.greaterOrEqual]: Cond.greaterOrEqual,
  [Condition.lessOrEqual]: Cond.lessOrEqual,
  [Condition.greater]: Cond.greater,
  [Condition.below]: Cond.below,
  [Condition.aboveOrEqual]: Cond.aboveOrEqual,
  [Condition.belowOrEqual]: Cond.belowOrEqual,
  [Condition.above]: Cond.above,
};

/** The test of the flags that stands for `condition` after a comparison of integers. */
export const flagsFor = (condition: Condition): Cond => FLAGS[condition];
