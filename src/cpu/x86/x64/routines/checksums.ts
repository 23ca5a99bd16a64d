// CRC-32, CRC-32C and Adler-32. None of them reads past the end of its input, which may be a mapped file.
import { Label } from "../../../../jit/label.ts";
import type { Runtime } from "../../../../runtime/runtime.ts";
import { Alu, Insn, Shift, Unary } from "../../instructions.ts";
import { at, Cond, D, indexed, type Operand, Q, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { global, HEAP, SCRATCH, SCRATCH2 } from "../registers.ts";
import { checkRange, pointTo } from "./memory.ts";
import { constants, type Emitter, type RoutineTable } from "./routine.ts";
import { repeat, Vectors, whenAtLeast } from "./vectors.ts";

/** Where every checksum's arguments end up: (value, array or address, offset, count). */
const [value, input, offset, count] = [Reg.rsi, Reg.rdx, Reg.rcx, Reg.r8];

/** Runs `body` on `step` bytes at a time, while at least that many are left. */
function consume(asm: MacroAssembler, step: number, body: () => void, left = count): void {
  whenAtLeast(asm, left, step, () => {
    const next = new Label();
    asm.bind(next);
    body();
    asm.addImm(Q, input, step);
    asm.addImm(D, left, -step);
    asm.cmpImm(D, left, step);
    asm.jumpIf(Cond.aboveOrEqual, next);
  });
}

/**
 * Runs `update` with `input` pointing to `count` bytes. `endsAtIndex` says that the last argument is an end index, not
 * a count.
 */
const overBytes =
  (update: Emitter, endsAtIndex = false): Emitter =>
  (asm, context) => {
    const isArray = context.method.descriptor.includes("[");
    asm.mov(D, Reg.rax, count);
    if (endsAtIndex) asm.sub(D, Reg.rax, offset);
    if (isArray) {
      checkRange(asm, input, offset, Reg.rax, context.slowPath);
      pointTo(asm, input, offset);
    } else asm.add(Q, input, offset);
    asm.mov(D, count, Reg.rax);
    update(asm, context);
  };

/** With the bits reversed, as the checksums have them: bit 31 stands for x^0. */
enum Polynomial {
  ieee = 0xedb88320,
  castagnoli = 0x82f63b78,
}

function timesPowerOfX(polynomial: Polynomial, start: number, exponent: number): number {
  let remainder = start;
  for (let i = 0; i < exponent; i++) remainder = (remainder >>> 1) ^ (remainder & 1 ? polynomial : 0);
  return remainder;
}

/** Table n holds the remainder of each byte with n zero bytes after it. */
function remainderTables(vm: Runtime, polynomial: Polynomial, tables: number): number {
  const ints = new Int32Array(256 * tables);
  for (let i = 0; i < 256; i++) ints[i] = timesPowerOfX(polynomial, i, 8);
  for (let i = 256; i < ints.length; i++) ints[i] = (ints[i - 256] >>> 8) ^ ints[ints[i - 256] & 0xff];
  return constants(vm, ints);
}

/** Divides the next `bytes` bytes, which are in the second scratch register, into the CRC. */
function divideByTable(asm: MacroAssembler, tables: number, bytes: number): void {
  asm.alu(Alu.xor, Q, SCRATCH2, value);
  if (bytes < 4) asm.shiftImm(Shift.shr, D, value, 8 * bytes);
  else asm.zero(value);
  for (let after = bytes - 1; after >= 0; after--) {
    asm.op(Insn.movzxb, SCRATCH, SCRATCH2);
    asm.alu(Alu.xor, D, value, indexed(HEAP, SCRATCH, 2, tables + 1024 * after));
    if (after > 0) asm.shiftImm(Shift.shr, Q, SCRATCH2, 8);
  }
}

/**
 * Shortens at least 64 bytes to 16 that have the same remainder, in XMM0. A carry-less multiplication by a power of x
 * moves a block forward, onto a later one.
 */
function fold(asm: MacroAssembler, vm: Runtime, polynomial: Polynomial): void {
  const blocks = [Reg.xmm0, Reg.xmm1, Reg.xmm2, Reg.xmm3];
  const [factors, low, loaded] = [Reg.xmm4, Reg.xmm5, Reg.xmm6];
  const setDistance = (bits: number): void => {
    const [first, second] = [bits + 31, bits - 33].map((exponent) => timesPowerOfX(polynomial, 1 << 31, exponent));
    asm.op(Insn.movdqu, factors, global(constants(vm, [first, 0, second, 0])));
  };
  const foldOnto = (block: Reg, later: Reg): void => {
    asm.op(Insn.movaps, low, block);
    asm.op(Insn.pclmulqdq, low, factors);
    asm.byte(0x00);
    asm.op(Insn.pclmulqdq, block, factors);
    asm.byte(0x11);
    asm.op(Insn.pxor, low, later);
    asm.op(Insn.pxor, block, low);
  };
  const foldInput = (block: Reg, i: number): void => {
    asm.op(Insn.movdqu, loaded, at(input, 16 * i));
    foldOnto(block, loaded);
  };
  for (const [i, block] of blocks.entries()) asm.op(Insn.movdqu, block, at(input, 16 * i));
  asm.op(Insn.movd, low, value);
  asm.op(Insn.pxor, blocks[0], low);
  asm.zero(value);
  asm.addImm(Q, input, 64);
  asm.addImm(D, count, -64);
  setDistance(512);
  consume(asm, 64, () => blocks.forEach(foldInput));
  setDistance(128);
  for (const block of blocks.slice(1)) foldOnto(blocks[0], block);
  consume(asm, 16, () => foldInput(blocks[0], 0));
}

const STRIPE = 256;

/** `crc32` can run three at a time, so three stripes go side by side, and the first two results are moved to the end. */
function divideStripes(asm: MacroAssembler): void {
  const parts = [value, Reg.rcx, Reg.rdi];
  const next = new Label();
  for (const cleared of [parts[1], parts[2], Reg.rax]) asm.zero(cleared);
  asm.bind(next);
  for (const [i, part] of parts.entries()) asm.op(Insn.crc32, part, indexed(input, Reg.rax, 0, i * STRIPE), Q);
  asm.addImm(D, Reg.rax, 8);
  asm.cmpImm(D, Reg.rax, STRIPE);
  asm.jumpIf(Cond.below, next);
  for (const i of [0, 1]) {
    asm.movImm(D, SCRATCH, timesPowerOfX(Polynomial.castagnoli, 1 << 31, 8 * (2 - i) * STRIPE - 33));
    asm.op(Insn.movd, Reg.xmm2, SCRATCH);
    asm.op(Insn.movd, Reg.xmm0 + i, parts[i]);
    asm.op(Insn.pclmulqdq, Reg.xmm0 + i, Reg.xmm2);
    asm.byte(0x00);
  }
  asm.op(Insn.pxor, Reg.xmm0, Reg.xmm1);
  asm.op(Insn.movdStore, Reg.xmm0, SCRATCH, Q);
  asm.zero(value);
  asm.op(Insn.crc32, value, SCRATCH, Q);
  asm.alu(Alu.xor, D, value, parts[2]);
}

/** Divides all of the input into the CRC. */
function divide(asm: MacroAssembler, vm: Runtime, polynomial: Polynomial): void {
  const hasInstruction = polynomial === Polynomial.castagnoli && asm.features.sse4;
  const tables = hasInstruction ? 0 : remainderTables(vm, polynomial, 8);
  const divideBytes = (bytes: number): void => {
    if (!hasInstruction) divideByTable(asm, tables, bytes);
    else if (bytes === 8) asm.op(Insn.crc32, value, SCRATCH2, Q);
    else asm.op(Insn.crc32b, value, SCRATCH2);
  };
  if (hasInstruction) consume(asm, 3 * STRIPE, () => divideStripes(asm));
  else if (asm.features.sse4) {
    whenAtLeast(asm, count, 64, () => {
      fold(asm, vm, polynomial);
      for (let half = 0; half < 2; half++) {
        asm.op(Insn.movdStore, Reg.xmm0, SCRATCH2, Q);
        asm.op(Insn.punpckhqdq, Reg.xmm0, Reg.xmm0);
        divideBytes(8);
      }
    });
  }
  consume(asm, 8, () => {
    asm.mov(Q, SCRATCH2, at(input));
    divideBytes(8);
  });
  consume(asm, 1, () => {
    asm.op(Insn.movzxb, SCRATCH2, at(input));
    divideBytes(1);
  });
}

/** `CRC32` keeps its value inverted, and `CRC32C` does not. */
const inverted =
  (update: Emitter): Emitter =>
  (asm, context) => {
    asm.unary(Unary.not, D, value);
    update(asm, context);
    asm.unary(Unary.not, D, value);
  };

const returningValue =
  (update: Emitter): Emitter =>
  (asm, context) => {
    update(asm, context);
    asm.mov(D, Reg.rax, value);
    asm.ret();
  };

export function crc32Routines(): RoutineTable {
  const update = overBytes(returningValue(inverted((asm, { vm }) => divide(asm, vm, Polynomial.ieee))));
  return {
    "update(II)I": returningValue(
      inverted((asm, { vm, args: [, byte] }) => {
        asm.mov(D, SCRATCH2, byte);
        divideByTable(asm, remainderTables(vm, Polynomial.ieee, 1), 1);
      }),
    ),
    "updateBytes0(I[BII)I": update,
    "updateByteBuffer0(IJII)I": update,
  };
}

export function crc32cRoutines(): RoutineTable {
  const update = overBytes(
    returningValue((asm, { vm }) => divide(asm, vm, Polynomial.castagnoli)),
    true,
  );
  return { "updateBytes(I[BII)I": update, "updateDirectByteBuffer(IJII)I": update };
}

const ADLER_MODULUS = 65521;
/** The sums cannot overflow within a chunk of this many bytes. */
const ADLER_CHUNK = 4096;

/** Adler-32 keeps the sum of the bytes, and the sum of those sums. */
const [sum, sumOfSums] = [Reg.rdi, value];

function splitSums(asm: MacroAssembler): void {
  asm.op(Insn.movzxw, sum, value);
  asm.shiftImm(Shift.shr, D, sumOfSums, 16);
}

function addByte(asm: MacroAssembler, byte: Operand): void {
  asm.op(Insn.movzxb, SCRATCH, byte);
  asm.add(D, sum, SCRATCH);
  asm.add(D, sumOfSums, sum);
}

/** Divides by multiplying, which is exact for 32 bits. */
function reduceSums(asm: MacroAssembler): void {
  for (const each of [sum, sumOfSums]) {
    asm.movImm(D, Reg.rax, Math.ceil(2 ** 47 / ADLER_MODULUS));
    asm.op(Insn.imul, Reg.rax, each, Q);
    asm.shiftImm(Shift.shr, Q, Reg.rax, 47);
    asm.imulImm(D, Reg.rax, Reg.rax, ADLER_MODULUS);
    asm.sub(D, each, Reg.rax);
  }
}

function joinSums(asm: MacroAssembler): void {
  asm.shiftImm(Shift.shl, D, sumOfSums, 16);
  asm.alu(Alu.or, D, value, sum);
}

const adler32: Emitter = (asm, { vm }) => {
  const vectors = Vectors.widest(asm);
  const step = vectors.size / 2;
  const [words, copy, sums, earlier, weighted, ones, weights] = Array.from({ length: 7 }, (_, i) => Reg.xmm0 + i);
  const [chunk, nextChunk] = [offset, new Label()];
  const descending = Array.from({ length: step / 2 }, (_, i) => (step - 2 * i) | ((step - 2 * i - 1) << 16));
  splitSums(asm);
  asm.movImm(D, Reg.rax, 1);
  repeat(asm, ones, Reg.rax, 1);
  vectors.widen(ones);
  vectors.load(weights, global(constants(vm, descending)));
  asm.bind(nextChunk);
  asm.movImm(D, chunk, ADLER_CHUNK);
  asm.cmp(D, chunk, count);
  asm.cmov(Cond.above, D, chunk, count);
  asm.sub(D, count, chunk);
  // The sum so far counts once for each byte that the vectors take.
  asm.mov(D, Reg.rax, chunk);
  asm.aluImm(Alu.and, D, Reg.rax, -step);
  asm.op(Insn.imul, Reg.rax, sum);
  asm.add(D, sumOfSums, Reg.rax);
  for (const each of [sums, earlier, weighted]) vectors.op(Insn.pxor, each, each);
  const addBlock = (): void => {
    vectors.loadAsWords(words, at(input));
    vectors.load(copy, words);
    vectors.op(Insn.paddd, earlier, sums);
    vectors.op(Insn.pmaddwd, words, ones);
    vectors.op(Insn.paddd, sums, words);
    vectors.op(Insn.pmaddwd, copy, weights);
    vectors.op(Insn.paddd, weighted, copy);
  };
  consume(asm, step, addBlock, chunk);
  for (const [total, vector, factor] of [
    [sum, sums, 1],
    [sumOfSums, earlier, step],
    [sumOfSums, weighted, 1],
  ]) {
    vectors.sum(Reg.rax, vector);
    if (factor > 1) asm.imulImm(D, Reg.rax, Reg.rax, factor);
    asm.add(D, total, Reg.rax);
  }
  consume(asm, 1, () => addByte(asm, at(input)), chunk);
  reduceSums(asm);
  asm.test(D, count, count);
  asm.jumpIf(Cond.notEqual, nextChunk);
  vectors.leave();
  joinSums(asm);
};

export function adler32Routines(): RoutineTable {
  const update = overBytes(returningValue(adler32));
  return {
    "update(II)I": returningValue((asm, { args: [, byte] }) => {
      splitSums(asm);
      addByte(asm, byte);
      reduceSums(asm);
      joinSums(asm);
    }),
    "updateBytes(I[BII)I": update,
    "updateByteBuffer(IJII)I": update,
  };
}
