// The compression functions of MD5 (RFC 1321), and of SHA-1 and SHA-256 (FIPS 180-4) with the processor's instructions.
import { ArrayLayout } from "../../../../heap/layout.ts";
import { DigestField, Sha2Static } from "../../../../runtime/library/fields.ts";
import { Alu, Insn, Shift, Unary } from "../../instructions.ts";
import { at, D, type Operand, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { field, global, SCRATCH } from "../registers.ts";
import { checkRange, pointTo } from "./memory.ts";
import { constants, needing, type RoutineContext, type RoutineTable } from "./routine.ts";

const BLOCK_SIZE = 64;
const state = Reg.r8;
/** The newest sixteen words of the message schedule, by their group of four. */
const words = (group: number): Reg => Reg.xmm4 + (group & 3);

function withImmediate(asm: MacroAssembler, instruction: Insn, to: Reg, from: Operand, immediate: number): void {
  asm.op(instruction, to, from);
  asm.byte(immediate);
}

const REVERSED = 0b00_01_10_11;

/** For `implCompress0(block, offset)`: points `state` at the digest's ints, and returns the pointer to the block. */
function pointToBlock(asm: MacroAssembler, { method, args, slowPath }: RoutineContext): Reg {
  const [self, block, offset] = args;
  asm.movImm(D, Reg.rax, BLOCK_SIZE);
  checkRange(asm, block, offset, Reg.rax, slowPath);
  pointTo(asm, block, offset);
  asm.mov(D, state, field(self, method.owner.offsetOf(DigestField.state)));
  pointTo(asm, state);
  return block;
}

/** Loads the first sixteen words, with their bytes in `order`. */
function loadBlock(asm: MacroAssembler, context: RoutineContext, order: number[]): void {
  const block = pointToBlock(asm, context);
  const shuffle = global(constants(context.vm, order));
  for (let group = 0; group < 4; group++) {
    asm.op(Insn.movdqu, words(group), at(block, 16 * group));
    asm.op(Insn.pshufb, words(group), shuffle);
  }
}

const BIG_ENDIAN = [0x00010203, 0x04050607, 0x08090a0b, 0x0c0d0e0f];

/** The processor's SHA-1 instructions keep the first of four words in the highest lane. */
function sha1(asm: MacroAssembler, context: RoutineContext): void {
  const [abcd, e, earlier, firstAbcd, firstE] = [Reg.xmm0, Reg.xmm1, Reg.xmm2, Reg.xmm8, Reg.xmm9];
  loadBlock(asm, context, BIG_ENDIAN.toReversed());
  asm.op(Insn.movdqu, abcd, at(state));
  withImmediate(asm, Insn.pshufd, abcd, abcd, REVERSED);
  asm.op(Insn.movd, e, at(state, 16));
  withImmediate(asm, Insn.pshufd, e, e, REVERSED);
  asm.op(Insn.movaps, firstAbcd, abcd);
  asm.op(Insn.movaps, firstE, e);
  for (let group = 0; group < 20; group++) {
    if (group >= 4) {
      asm.op(Insn.sha1msg1, words(group), words(group - 3));
      asm.op(Insn.pxor, words(group), words(group - 2));
      asm.op(Insn.sha1msg2, words(group), words(group - 1));
    }
    // E is what A was four rounds ago, rotated.
    if (group > 0) asm.op(Insn.movaps, e, earlier);
    asm.op(group > 0 ? Insn.sha1nexte : Insn.paddd, e, words(group));
    asm.op(Insn.movaps, earlier, abcd);
    withImmediate(asm, Insn.sha1rnds4, abcd, e, Math.floor(group / 5));
  }
  asm.op(Insn.sha1nexte, earlier, firstE);
  asm.op(Insn.paddd, abcd, firstAbcd);
  for (const each of [abcd, earlier]) withImmediate(asm, Insn.pshufd, each, each, REVERSED);
  asm.op(Insn.movdquStore, abcd, at(state));
  asm.op(Insn.movdStore, earlier, at(state, 16));
  asm.ret();
}

/** `sha256rnds2` takes its two words from XMM0, and the state as (A, B, E, F) and (C, D, G, H), highest lane first. */
function sha256(asm: MacroAssembler, context: RoutineContext): void {
  const [input, abef, cdgh, other, firstAbef, firstCdgh] = [Reg.xmm0, Reg.xmm1, Reg.xmm2, Reg.xmm3, Reg.xmm8, Reg.xmm9];
  const roundConstants = Reg.r9;
  loadBlock(asm, context, BIG_ENDIAN);
  asm.mov(D, roundConstants, global(context.method.owner.offsetOf(Sha2Static.ROUND_CONSTS)));
  asm.op(Insn.movdqu, other, at(state));
  asm.op(Insn.movdqu, abef, at(state, 16));
  for (const each of [other, abef]) withImmediate(asm, Insn.pshufd, each, each, REVERSED);
  asm.op(Insn.movaps, cdgh, abef);
  asm.op(Insn.punpckhqdq, abef, other);
  asm.op(Insn.punpcklqdq, cdgh, other);
  asm.op(Insn.movaps, firstAbef, abef);
  asm.op(Insn.movaps, firstCdgh, cdgh);
  for (let group = 0; group < 16; group++) {
    if (group >= 4) {
      asm.op(Insn.sha256msg1, words(group), words(group - 3));
      asm.op(Insn.movaps, other, words(group - 1));
      withImmediate(asm, Insn.palignr, other, words(group - 2), 4);
      asm.op(Insn.paddd, words(group), other);
      asm.op(Insn.sha256msg2, words(group), words(group - 1));
    }
    asm.op(Insn.movdqu, input, field(roundConstants, ArrayLayout.elements + 16 * group));
    asm.op(Insn.paddd, input, words(group));
    asm.op(Insn.sha256rnds2, cdgh, abef);
    asm.op(Insn.punpckhqdq, input, input);
    asm.op(Insn.sha256rnds2, abef, cdgh);
  }
  asm.op(Insn.paddd, abef, firstAbef);
  asm.op(Insn.paddd, cdgh, firstCdgh);
  asm.op(Insn.movaps, other, cdgh);
  asm.op(Insn.punpckhqdq, other, abef);
  asm.op(Insn.punpcklqdq, cdgh, abef);
  for (const [i, each] of [other, cdgh].entries()) {
    withImmediate(asm, Insn.pshufd, each, each, REVERSED);
    asm.op(Insn.movdquStore, each, at(state, 16 * i));
  }
  asm.ret();
}

/** By round: its first word of the block, the distance to the next, and the rotations of its steps. */
const MD5_ROUNDS = [
  { first: 0, stride: 1, rotations: [7, 12, 17, 22] },
  { first: 1, stride: 5, rotations: [5, 9, 14, 20] },
  { first: 5, stride: 3, rotations: [4, 11, 16, 23] },
  { first: 0, stride: 7, rotations: [6, 10, 15, 21] },
];

/** Each step waits for the B of the step before, so B joins in last. */
function md5(asm: MacroAssembler, context: RoutineContext): void {
  const block = pointToBlock(asm, context);
  const registers = [Reg.rax, Reg.rbx, Reg.rcx, Reg.rdi];
  const mix = (operation: Alu, other: Reg): void => asm.alu(operation, D, SCRATCH, other);
  for (const [i, register] of registers.entries()) asm.mov(D, register, at(state, 4 * i));
  for (let step = 0; step < 64; step++) {
    const round = step >> 4;
    const { first, stride, rotations } = MD5_ROUNDS[round];
    const [a, b, c, d] = registers.map((_, i) => registers[(i - step) & 3]);
    asm.add(D, a, at(block, 4 * ((first + stride * step) & 15)));
    asm.addImm(D, a, (Math.abs(Math.sin(step + 1)) * 2 ** 32) | 0);
    asm.mov(D, SCRATCH, d);
    if (round & 1) asm.unary(Unary.not, D, SCRATCH);
    else mix(Alu.xor, c);
    if (round === 1) {
      // The two halves of (B and D) or (C and not D) share no bit, so they can be added one by one.
      mix(Alu.and, c);
      asm.add(D, a, SCRATCH);
      asm.mov(D, SCRATCH, d);
    }
    mix([Alu.and, Alu.and, Alu.xor, Alu.or][round], b);
    if (round === 0 || round === 3) mix(Alu.xor, round === 0 ? d : c);
    asm.add(D, a, SCRATCH);
    asm.shiftImm(Shift.rol, D, a, rotations[step & 3]);
    asm.add(D, a, b);
  }
  for (const [i, register] of registers.entries()) asm.aluTo(Alu.add, D, at(state, 4 * i), register);
  asm.ret();
}

export const md5Routines = (): RoutineTable => ({ "implCompress0([BI)V": md5 });
export const sha1Routines = (): RoutineTable => ({ "implCompress0([BI)V": needing("sha", sha1) });
export const sha2Routines = (): RoutineTable => ({ "implCompress0([BI)V": needing("sha", sha256) });
