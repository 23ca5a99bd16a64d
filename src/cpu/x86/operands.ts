import { Condition } from "../../jit/conditions.ts";

/** One numbering for both files. The low four bits are the encoding. */
// biome-ignore format: a row for each half of a register file.
export enum Reg {
  rax, rcx, rdx, rbx, rsp, rbp, rsi, rdi,
  r8, r9, r10, r11, r12, r13, r14, r15,
  xmm0, xmm1, xmm2, xmm3, xmm4, xmm5, xmm6, xmm7,
  xmm8, xmm9, xmm10, xmm11, xmm12, xmm13, xmm14, xmm15,
  none = -1,
}

export const isXmm = (register: Reg): boolean => register >= Reg.xmm0;

/** An operand's size, as REX.W has it. */
export type Width = 0 | 8;
export const D: Width = 0;
export const Q: Width = 8;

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
