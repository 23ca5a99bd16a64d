// Searches in the arrays that hold strings.
import { Label } from "../../../../jit/label.ts";
import { Alu, Insn, Shift } from "../../instructions.ts";
import { at, Cond, D, indexed, Q, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { SCRATCH, SCRATCH2 } from "../registers.ts";
import { Coder, loadChar } from "./coders.ts";
import { checkRange, lengthOf, pointTo } from "./memory.ts";
import { type Emitter, type RoutineContext, returnInt } from "./routine.ts";
import { repeat, scan, Vectors } from "./vectors.ts";

const equality = (coder: Coder): Insn => (coder === Coder.utf16 ? Insn.pcmpeqw : Insn.pcmpeqb);

/** `indexOfChar(value, ch, fromIndex, max)`. */
export const indexOfChar =
  (coder: Coder): Emitter =>
  (asm, { args: [text, wanted, from, end], slowPath }) => {
    const none = new Label();
    checkRange(asm, text, Reg.none, end, slowPath, coder);
    asm.cmp(D, from, end);
    asm.jumpIf(Cond.above, slowPath);
    if (coder === Coder.utf16) {
      asm.cmpImm(D, wanted, 0xffff);
      asm.jumpIf(Cond.above, none);
    }
    repeat(asm, Reg.xmm1, wanted, coder);
    pointTo(asm, text, from, coder);
    asm.sub(D, end, from);
    scan(asm, {
      count: end,
      shift: coder,
      pattern: Reg.xmm1,
      none,
      probe: (vectors) => {
        vectors.load(Reg.xmm0, indexed(text, Reg.rax, coder));
        vectors.op(equality(coder), Reg.xmm0, Reg.xmm1);
        vectors.signs(Reg.xmm0);
      },
    });
    asm.add(D, Reg.rax, from);
    asm.ret();
    asm.bind(none);
    returnInt(asm, -1);
  };

/**
 * `StringLatin1.lastIndexOf(value, ch, fromIndex)`. A vector may start before the first element, in the array's header.
 */
export const lastIndexOfByte: Emitter = (asm, { args: [text, wanted, from] }) => {
  const [next, none] = [new Label(), new Label()];
  const vectors = Vectors.narrow(asm);
  asm.cmpImm(D, wanted, 0xff);
  asm.jumpIf(Cond.above, none);
  asm.mov(D, Reg.rax, lengthOf(text));
  asm.addImm(D, Reg.rax, -1);
  asm.cmp(D, Reg.rax, from);
  asm.cmov(Cond.greater, D, Reg.rax, from);
  repeat(asm, Reg.xmm1, wanted, 0);
  pointTo(asm, text);
  asm.bind(next);
  asm.test(D, Reg.rax, Reg.rax);
  asm.jumpIf(Cond.sign, none);
  vectors.load(Reg.xmm0, indexed(text, Reg.rax, 0, 1 - vectors.size));
  asm.addImm(D, Reg.rax, -vectors.size);
  vectors.op(Insn.pcmpeqb, Reg.xmm0, Reg.xmm1);
  vectors.signs(Reg.xmm0);
  asm.jumpIf(Cond.equal, next);
  asm.op(Insn.bsr, SCRATCH, SCRATCH);
  asm.lea(D, Reg.rax, indexed(Reg.rax, SCRATCH, 0, 1));
  asm.test(D, Reg.rax, Reg.rax);
  asm.jumpIf(Cond.sign, none);
  asm.ret();
  asm.bind(none);
  returnInt(asm, -1);
};

/**
 * `indexOf(value, valueCount, str, strCount, fromIndex)`. A vector finds the places at which both the first and the last
 * character match, and only those are compared further.
 */
export const indexOfString =
  (coder: Coder, wordCoder: Coder): Emitter =>
  (asm, { args: [text, count, word, wordCount, block], slowPath }) => {
    const [search, nextBlock, candidate, compare, found, absent, none] = Array.from({ length: 7 }, () => new Label());
    const [last, place, index, char, textEnd] = [count, Reg.rdi, Reg.r13, Reg.r14, Reg.rbx];
    const vectors = Vectors.widest(asm);
    checkRange(asm, text, Reg.none, count, slowPath, coder);
    checkRange(asm, word, Reg.none, wordCount, slowPath, wordCoder);
    asm.jumpIfNull(wordCount, slowPath);
    asm.test(D, block, block);
    asm.jumpIf(Cond.sign, slowPath);
    asm.sub(D, last, wordCount);
    asm.cmp(D, block, last);
    asm.jumpIf(Cond.greater, none);
    pointTo(asm, text);
    pointTo(asm, word);
    asm.addImm(D, wordCount, -1);
    asm.zero(index);
    for (const [pattern, end] of [
      [Reg.xmm2, index],
      [Reg.xmm3, wordCount],
    ]) {
      loadChar(asm, char, word, end, wordCoder);
      repeat(asm, pattern, char, coder);
    }
    vectors.widen(Reg.xmm2);
    vectors.widen(Reg.xmm3);
    asm.lea(Q, textEnd, indexed(text, wordCount, coder));

    asm.bind(search);
    vectors.load(Reg.xmm0, indexed(text, block, coder));
    vectors.load(Reg.xmm1, indexed(textEnd, block, coder));
    vectors.op(equality(coder), Reg.xmm0, Reg.xmm2);
    vectors.op(equality(coder), Reg.xmm1, Reg.xmm3);
    vectors.op(Insn.pand, Reg.xmm0, Reg.xmm1);
    vectors.signs(Reg.xmm0);
    if (coder === Coder.utf16) asm.aluImm(Alu.and, D, SCRATCH, 0x55555555);
    asm.jumpIf(Cond.notEqual, candidate);
    asm.bind(nextBlock);
    asm.addImm(D, block, vectors.size >> coder);
    asm.cmp(D, block, last);
    asm.jumpIf(Cond.belowOrEqual, search);
    asm.bind(absent);
    vectors.leave();
    asm.bind(none);
    returnInt(asm, -1);

    asm.bind(candidate);
    asm.op(Insn.bsf, Reg.rax, SCRATCH);
    if (coder === Coder.utf16) asm.shiftImm(Shift.shr, D, Reg.rax, 1);
    asm.add(D, Reg.rax, block);
    asm.cmp(D, Reg.rax, last);
    asm.jumpIf(Cond.above, absent);
    asm.lea(Q, place, indexed(text, Reg.rax, coder));
    asm.zero(index);
    asm.bind(compare);
    asm.addImm(D, index, 1);
    asm.cmp(D, index, wordCount);
    asm.jumpIf(Cond.aboveOrEqual, found);
    loadChar(asm, char, place, index, coder);
    loadChar(asm, SCRATCH2, word, index, wordCoder);
    asm.cmp(D, char, SCRATCH2);
    asm.jumpIf(Cond.equal, compare);
    asm.lea(D, SCRATCH2, at(SCRATCH, -1));
    asm.alu(Alu.and, D, SCRATCH, SCRATCH2);
    asm.jumpIf(Cond.notEqual, candidate);
    asm.jmp(nextBlock);
    asm.bind(found);
    vectors.leave();
    asm.ret();
  };

/** With the arguments (bytes, start, count), leaves in RAX how many bytes come before a negative one, or goes to `none`. */
function findNegative(
  asm: MacroAssembler,
  { args: [bytes, start, count], slowPath }: RoutineContext,
  none: Label,
): void {
  checkRange(asm, bytes, start, count, slowPath);
  pointTo(asm, bytes, start);
  scan(asm, {
    count,
    shift: 0,
    none,
    probe: (vectors) => {
      vectors.load(Reg.xmm0, indexed(bytes, Reg.rax, 0));
      vectors.signs(Reg.xmm0);
    },
  });
}

/** `StringCoding.hasNegatives`. */
export const hasNegatives: Emitter = (asm, context) => {
  const none = new Label();
  findNegative(asm, context, none);
  returnInt(asm, 1);
  asm.bind(none);
  returnInt(asm, 0);
};

/** `StringCoding.countPositives`. */
export const countPositives: Emitter = (asm, context) => {
  const none = new Label();
  findNegative(asm, context, none);
  asm.ret();
  asm.bind(none);
  asm.mov(D, Reg.rax, context.args[2]);
  asm.ret();
};
