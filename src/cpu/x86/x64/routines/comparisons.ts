// Equality, order and mismatch of arrays, and of the arrays that hold strings.
import { Label } from "../../../../jit/label.ts";
import { Alu, Insn, Shift } from "../../instructions.ts";
import { at, Cond, D, indexed, Q, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { SCRATCH } from "../registers.ts";
import { Coder, loadChar, loadChars, loadLength } from "./coders.ts";
import { checkRange, lengthOf, pointTo, resolveOffset } from "./memory.ts";
import { type Emitter, returnInt } from "./routine.ts";
import { scan } from "./vectors.ts";

/** Leaves in RAX the index at which two pointers first hold different characters, or goes to `none`. */
function findDifference(asm: MacroAssembler, left: Reg, right: Reg, count: Reg, none: Label, coders = BYTES): void {
  const shift = Math.max(...coders);
  scan(asm, {
    count,
    shift,
    none,
    probe: (vectors) => {
      loadChars(vectors, Reg.xmm0, left, coders[0], shift);
      loadChars(vectors, Reg.xmm1, right, coders[1], shift);
      vectors.differences(Reg.xmm0, Reg.xmm1);
    },
  });
}

const BYTES: readonly Coder[] = [Coder.latin1, Coder.latin1];

/** For two arrays whose elements take `1 << shift` bytes. Either may be null. */
export const arraysEqual =
  (shift: number): Emitter =>
  (asm, { args: [left, right] }) => {
    const [yes, no] = [new Label(), new Label()];
    const size = Reg.rcx;
    asm.cmp(D, left, right);
    asm.jumpIf(Cond.equal, yes);
    asm.jumpIfNull(left, no);
    asm.jumpIfNull(right, no);
    asm.mov(D, size, lengthOf(left));
    asm.cmp(D, size, lengthOf(right));
    asm.jumpIf(Cond.notEqual, no);
    if (shift > 0) asm.shiftImm(Shift.shl, Q, size, shift);
    pointTo(asm, left);
    pointTo(asm, right);
    findDifference(asm, left, right, size, yes);
    asm.bind(no);
    returnInt(asm, 0);
    asm.bind(yes);
    returnInt(asm, 1);
  };

/** `compareTo` of two strings' arrays, whole or with their lengths as the next two arguments. */
export const compareStrings =
  (...coders: [Coder, Coder]): Emitter =>
  (asm, { args, slowPath }) => {
    const [lengths, common] = [[Reg.rcx, Reg.r8], Reg.r9];
    const isPrefix = new Label();
    for (const [i, coder] of coders.entries()) {
      if (args.length > 2) checkRange(asm, args[i], Reg.none, lengths[i], slowPath, coder);
      else loadLength(asm, lengths[i], args[i], coder);
    }
    const [left, right] = args;
    asm.mov(D, common, lengths[0]);
    asm.cmp(D, common, lengths[1]);
    asm.cmov(Cond.above, D, common, lengths[1]);
    pointTo(asm, left);
    pointTo(asm, right);
    findDifference(asm, left, right, common, isPrefix, coders);
    for (const [i, coder] of coders.entries()) loadChar(asm, lengths[i], args[i], Reg.rax, coder);
    asm.bind(isPrefix);
    asm.mov(D, Reg.rax, lengths[0]);
    asm.sub(D, Reg.rax, lengths[1]);
    asm.ret();
  };

/**
 * `ArraysSupport.vectorizedMismatch`. The routine leaves its caller no tail to compare, so without a mismatch it
 * answers ~0.
 */
export const vectorizedMismatch: Emitter = (asm, { args: [leftObject, left, rightObject, right, size, scale] }) => {
  const [isOutside, start, tail, next, found, none] = Array.from({ length: 6 }, () => new Label());
  const scanned = Reg.r13;
  resolveOffset(asm, leftObject, left);
  resolveOffset(asm, rightObject, right);
  asm.mov(D, Reg.r14, rightObject);
  asm.mov(D, Reg.rcx, scale);
  asm.shiftCl(Shift.shl, Q, size);
  asm.mov(Q, scanned, size);
  asm.jumpIfNull(leftObject, isOutside);
  asm.jumpIfNull(Reg.r14, isOutside);
  asm.bind(start);
  findDifference(asm, left, right, scanned, tail);
  asm.bind(found);
  asm.shiftCl(Shift.shr, Q, Reg.rax);
  asm.ret();

  // A mapped file may end at any page. So outside the heap, `scan` gets only as many bytes as it reads in whole
  // vectors, and the tail goes byte by byte.
  asm.bind(isOutside);
  asm.addImm(Q, scanned, -16);
  asm.aluImm(Alu.and, Q, scanned, -32);
  asm.addImm(Q, scanned, 16);
  asm.jumpIf(Cond.noSign, start);
  asm.zero(scanned);
  asm.bind(tail);
  asm.lea(Q, Reg.rax, at(scanned, -1));
  asm.bind(next);
  asm.addImm(Q, Reg.rax, 1);
  asm.cmp(Q, Reg.rax, size);
  asm.jumpIf(Cond.aboveOrEqual, none);
  asm.op(Insn.movzxb, SCRATCH, indexed(left, Reg.rax, 0));
  asm.op(Insn.movzxb, scanned, indexed(right, Reg.rax, 0));
  asm.cmp(D, SCRATCH, scanned);
  asm.jumpIf(Cond.equal, next);
  asm.jmp(found);
  asm.bind(none);
  returnInt(asm, ~0);
};
