// Copies between arrays of Latin-1 and of UTF-16. A UTF-16 array holds chars, or bytes with two to a character.
import { BasicType } from "../../../../classfile/descriptor.ts";
import { Label } from "../../../../jit/label.ts";
import { Insn } from "../../instructions.ts";
import { Cond, D, indexed, Q, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { SCRATCH } from "../registers.ts";
import { Coder, loadChar } from "./coders.ts";
import { allocatePrimitiveArray, checkRange, copyAndReturn, pointTo } from "./memory.ts";
import type { Emitter, RoutineContext } from "./routine.ts";
import { forEachBlock, repeat, Vectors, whenAtLeast } from "./vectors.ts";

/** Checks the arguments (source, start, target, start, count), and turns the arrays into pointers. */
function pointToRanges(asm: MacroAssembler, { args, method, slowPath }: RoutineContext, coders: Coder[]): void {
  const holdsBytes = method.descriptor.match(/\[./g)?.map((type) => type === "[B") ?? [];
  for (const [i, coder] of coders.entries())
    checkRange(asm, args[2 * i], args[2 * i + 1], args[4], slowPath, holdsBytes[i] ? coder : 0);
  for (const [i, coder] of coders.entries()) pointTo(asm, args[2 * i], args[2 * i + 1], coder);
}

const sizesOf = (asm: MacroAssembler): Vectors[] =>
  asm.features.avx2 ? [Vectors.widest(asm), Vectors.narrow(asm)] : [Vectors.narrow(asm)];

/** Runs `body` with RAX at each index from its present value up to `count`, and then returns RAX. */
function finishSingly(asm: MacroAssembler, count: Reg, body: (done: Label) => void): void {
  const [next, test, done] = [new Label(), new Label(), new Label()];
  asm.jmp(test);
  asm.bind(next);
  body(done);
  asm.addImm(D, Reg.rax, 1);
  asm.bind(test);
  asm.cmp(D, Reg.rax, count);
  asm.jumpIf(Cond.below, next);
  asm.bind(done);
  asm.ret();
}

export const inflate: Emitter = (asm, context) => {
  const [source, , target, , count] = context.args;
  pointToRanges(asm, context, [Coder.latin1, Coder.utf16]);
  for (const vectors of sizesOf(asm)) {
    whenAtLeast(asm, count, vectors.size / 2, () => {
      forEachBlock(asm, count, vectors.size / 2, () => {
        vectors.loadAsWords(Reg.xmm0, indexed(source, Reg.rax, 0));
        vectors.store(indexed(target, Reg.rax, 1), Reg.xmm0);
      });
      vectors.leave();
      asm.ret();
    });
  }
  asm.zero(Reg.rax);
  finishSingly(asm, count, () => {
    loadChar(asm, SCRATCH, source, Reg.rax, Coder.latin1);
    asm.store16(indexed(target, Reg.rax, 1), SCRATCH);
  });
};

/**
 * Copies characters to bytes until one is above `highest`, and returns how many were copied. Java 17's `compress` would
 * return 0 for a failure, but its callers only ask whether all characters were copied.
 */
export const narrowUpTo =
  (highest: number): Emitter =>
  (asm, context) => {
    const [source, limit, target, , count] = context.args;
    const [singly, leave] = [new Label(), new Label()];
    const [narrow, wide] = [Vectors.narrow(asm), Vectors.widest(asm)];
    const [low, high, both, bias] = [Reg.xmm0, Reg.xmm1, Reg.xmm2, Reg.xmm3];
    // Adding the bias sets the top bit of a word that is too high.
    const testBoth = (vectors: Vectors, fails: Label): void => {
      vectors.op(Insn.paddusw, both, bias);
      vectors.unary(Insn.pmovmskb, SCRATCH, both);
      asm.testImm(D, SCRATCH, 0xaaaaaaaa);
      asm.jumpIf(Cond.notEqual, fails);
    };
    const returnCount = (): void => {
      asm.mov(D, Reg.rax, count);
      asm.ret();
    };
    pointToRanges(asm, context, [Coder.utf16, Coder.latin1]);
    asm.zero(Reg.rax);
    asm.cmpImm(D, count, 8);
    asm.jumpIf(Cond.below, singly);
    asm.movImm(D, limit, 0x7fff - highest);
    repeat(asm, bias, limit, 1);
    whenAtLeast(asm, count, wide.size, () => {
      wide.widen(bias);
      forEachBlock(asm, count, wide.size, () => {
        wide.load(low, indexed(source, Reg.rax, 1));
        wide.load(high, indexed(source, Reg.rax, 1, wide.size));
        wide.load(both, low);
        wide.op(Insn.por, both, high);
        testBoth(wide, leave);
        wide.packWords(low, high);
        wide.store(indexed(target, Reg.rax, 0), low);
      });
      wide.leave();
      returnCount();
    });
    forEachBlock(asm, count, 8, () => {
      narrow.load(low, indexed(source, Reg.rax, 1));
      narrow.load(both, low);
      testBoth(narrow, singly);
      narrow.packWords(low, low);
      asm.op(Insn.movqStore, low, indexed(target, Reg.rax, 0));
    });
    returnCount();

    asm.bind(leave);
    wide.leave();
    asm.bind(singly);
    finishSingly(asm, count, (done) => {
      loadChar(asm, SCRATCH, source, Reg.rax, Coder.utf16);
      asm.cmpImm(D, SCRATCH, highest);
      asm.jumpIf(Cond.above, done);
      asm.store8(indexed(target, Reg.rax, 0), SCRATCH);
    });
  };

/** `StringUTF16.getChars(value, srcBegin, srcEnd, dst, dstBegin)`. */
export const getChars: Emitter = (asm, { args: [source, from, end, target, to], slowPath }) => {
  const count = Reg.rdi;
  asm.mov(D, count, end);
  asm.sub(D, count, from);
  checkRange(asm, source, from, count, slowPath, Coder.utf16);
  checkRange(asm, target, to, count, slowPath);
  pointTo(asm, source, from, 1);
  pointTo(asm, target, to, 1);
  asm.add(Q, count, count);
  copyAndReturn(asm, target, source, count);
};

/** `StringUTF16.toBytes(value, off, len)`. */
export const toBytes: Emitter = (asm, { args: [source, from, count], slowPath }) => {
  const [size, target] = [Reg.r8, Reg.rdi];
  checkRange(asm, source, from, count, slowPath);
  asm.lea(Q, size, indexed(count, count, 0));
  allocatePrimitiveArray(asm, BasicType.byte, size, slowPath);
  pointTo(asm, source, from, 1);
  asm.mov(D, target, Reg.rax);
  pointTo(asm, target);
  copyAndReturn(asm, target, source, size);
};
