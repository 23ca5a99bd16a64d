// `BigInteger`'s multiplications. A magnitude is an array of ints, the most significant first, so a 64-bit limb is a pair
// of them with its halves exchanged. With an odd length, the top limb's upper half is the zero that pads the array's header.
import { BasicType } from "../../../../classfile/descriptor.ts";
import { type Destination, Label } from "../../../../jit/label.ts";
import { Alu, Insn, Shift, Unary } from "../../instructions.ts";
import { at, Cond, D, indexed, type Mem, Q, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { SCRATCH, SCRATCH2 } from "../registers.ts";
import { allocatePrimitiveArray, checkRange, copyAndReturn, lengthOf, pointTo } from "./memory.ts";
import type { Emitter, RoutineTable } from "./routine.ts";

const [factor, carry, index] = [Reg.r13, Reg.r14, Reg.rbx];

function loadLimb(asm: MacroAssembler, to: Reg, from: Mem): void {
  asm.mov(Q, to, from);
  asm.shiftImm(Shift.rol, Q, to, 32);
}

function storeLimb(asm: MacroAssembler, to: Mem, from: Reg): void {
  asm.shiftImm(Shift.rol, Q, from, 32);
  asm.store(Q, to, from);
}

/** Adds `factor` times the `size` bytes at `source` to those at `target`, and leaves the limb above them in `carry`. */
function addRow(asm: MacroAssembler, target: Reg, source: Reg, size: Reg): void {
  const next = new Label();
  asm.mov(D, index, size);
  asm.zero(carry);
  asm.align(16);
  asm.bind(next);
  loadLimb(asm, Reg.rax, indexed(source, index, 0, -8));
  asm.unary(Unary.mul, Q, factor);
  loadLimb(asm, SCRATCH, indexed(target, index, 0, -8));
  for (const addend of [SCRATCH, carry]) {
    asm.add(Q, Reg.rax, addend);
    asm.aluImm(Alu.adc, Q, Reg.rdx, 0);
  }
  asm.mov(Q, carry, Reg.rdx);
  storeLimb(asm, indexed(target, index, 0, -8), Reg.rax);
  asm.addImm(D, index, -8);
  asm.jumpIf(Cond.notEqual, next);
}

function clear(asm: MacroAssembler, pointer: Reg, size: Reg): void {
  const next = new Label();
  asm.mov(D, index, size);
  asm.bind(next);
  asm.movImm(Q, indexed(pointer, index, 0, -8), 0);
  asm.addImm(D, index, -8);
  asm.jumpIf(Cond.notEqual, next);
}

/**
 * Multiplies the limbs at `x` and `y`. `row` starts at the product's lowest `ySize` bytes, and ends at the place of its
 * top limb, which is left in `carry` for the caller to store. `xSize` is used up.
 */
function multiplyLimbs(asm: MacroAssembler, row: Reg, x: Reg, xSize: Reg, y: Reg, ySize: Reg): void {
  const [next, done] = [new Label(), new Label()];
  clear(asm, row, ySize);
  asm.bind(next);
  loadLimb(asm, factor, indexed(x, xSize, 0, -8));
  addRow(asm, row, y, ySize);
  asm.addImm(Q, row, -8);
  asm.addImm(D, xSize, -8);
  asm.jumpIf(Cond.equal, done);
  storeLimb(asm, at(row), carry);
  asm.jmp(next);
  asm.bind(done);
}

/** Turns an array and a number of ints into a pointer to limbs and their size in bytes. */
function toLimbs(asm: MacroAssembler, array: Reg, count: Reg): void {
  pointTo(asm, array, count, 2);
  asm.addImm(D, count, 1);
  asm.shiftImm(Shift.shr, D, count, 1);
  asm.shiftImm(Shift.shl, D, count, 3);
  asm.sub(Q, array, count);
}

/** Where `implMultiplyToLen` has its arguments, but for `xLength`, whose register the multiplications need. */
const [x, xLength, y, yLength, z] = [Reg.rsi, Reg.rdi, Reg.rcx, Reg.r8, Reg.r9];

function multiplyAndReturn(asm: MacroAssembler): void {
  const row = SCRATCH2;
  asm.mov(D, row, z);
  pointTo(asm, row, xLength, 2);
  asm.lea(Q, row, indexed(row, yLength, 2));
  toLimbs(asm, x, xLength);
  toLimbs(asm, y, yLength);
  asm.sub(Q, row, yLength);
  multiplyLimbs(asm, row, x, xLength, y, yLength);
  // If both lengths are odd, the top limb is zero and would fall on the array's length field, so it is not stored.
  asm.lea(Q, SCRATCH, lengthOf(z));
  asm.cmp(Q, SCRATCH, row);
  const isLength = asm.skipIf(Cond.equal);
  storeLimb(asm, at(row), carry);
  asm.land(isLength);
  asm.mov(D, Reg.rax, z);
  asm.ret();
}

/** Takes the slow path unless `count` is from 1 to the array's length. */
function checkMagnitude(asm: MacroAssembler, array: Reg, count: Reg, slowPath: Destination): void {
  checkRange(asm, array, Reg.none, count, slowPath);
  asm.jumpIfNull(count, slowPath);
}

const multiplyToLen: Emitter = (asm, { args, slowPath }) => {
  const [isShort, hasRoom] = [new Label(), new Label()];
  asm.mov(D, xLength, args[1]);
  checkMagnitude(asm, x, xLength, slowPath);
  checkMagnitude(asm, y, yLength, slowPath);
  asm.lea(Q, Reg.r14, indexed(xLength, yLength, 0));
  checkRange(asm, z, Reg.none, Reg.r14, isShort);
  asm.bind(hasRoom);
  multiplyAndReturn(asm);
  asm.bind(isShort);
  allocatePrimitiveArray(asm, BasicType.int, Reg.r14, slowPath);
  asm.mov(D, z, Reg.rax);
  asm.jmp(hasRoom);
};

/**
 * Squares by plain multiplication. The library's own way has half as many products, but only of 32 bits, and is slower.
 */
const squareToLen: Emitter = (asm, { args: [, length, product, productLength], slowPath }) => {
  checkMagnitude(asm, x, length, slowPath);
  checkMagnitude(asm, product, productLength, slowPath);
  asm.lea(D, Reg.rax, indexed(length, length, 0));
  asm.cmp(D, Reg.rax, productLength);
  asm.jumpIf(Cond.notEqual, slowPath);
  asm.mov(D, z, product);
  asm.mov(D, y, x);
  for (const each of [xLength, yLength]) asm.mov(D, each, length);
  multiplyAndReturn(asm);
};

/** `implMulAdd(out, in, offset, len, k)`, whose offset counts from the end of `out`. */
const mulAdd: Emitter = (asm, { args: [target, source, offset, count, k], slowPath }) => {
  const [next, test] = [new Label(), new Label()];
  checkRange(asm, source, Reg.none, count, slowPath);
  checkRange(asm, target, offset, count, slowPath);
  asm.mov(D, SCRATCH, lengthOf(target));
  asm.sub(D, SCRATCH, offset);
  asm.sub(D, SCRATCH, count);
  pointTo(asm, target, SCRATCH, 2);
  pointTo(asm, source);
  asm.zero(Reg.rax);
  asm.jmp(test);
  asm.bind(next);
  asm.mov(D, SCRATCH, indexed(source, count, 2));
  asm.op(Insn.imul, SCRATCH, k, Q);
  asm.mov(D, SCRATCH2, indexed(target, count, 2));
  asm.add(Q, SCRATCH, SCRATCH2);
  asm.add(Q, Reg.rax, SCRATCH);
  asm.store(D, indexed(target, count, 2), Reg.rax);
  asm.shiftImm(Shift.shr, Q, Reg.rax, 32);
  asm.bind(test);
  asm.addImm(D, count, -1);
  asm.jumpIf(Cond.noSign, next);
  asm.ret();
};

/**
 * The longest Montgomery product that the library asks for. Twice as many ints fit in the slack below the stack's
 * limit.
 */
const MAX_MONTGOMERY_INTS = 512;

/** The frame below the double-length product. */
enum Montgomery {
  modulus = 0,
  inverse = 8,
  result = 16,
  product = 24,
  size = 24 + 8 * MAX_MONTGOMERY_INTS,
}

/** `implMontgomeryMultiply(a, b, n, len, inv, product)`, or `implMontgomerySquare`, which has no `b`. */
const montgomeryProduct: Emitter = (asm, { args, slowPath }) => {
  const [a, b, n, length, inverse, result] = args.length === 6 ? args : [args[0], ...args];
  const [reduce, subtract, nextLimb, copy] = Array.from({ length: 4 }, () => new Label());
  const [left, right, size, rows, top, row] = [Reg.rsi, Reg.rcx, Reg.r8, Reg.rdi, Reg.r9, SCRATCH2];
  const slot = (offset: Montgomery): Mem => at(Reg.rsp, offset);
  for (const array of [a, b, n, result]) checkMagnitude(asm, array, length, slowPath);
  asm.cmpImm(D, length, MAX_MONTGOMERY_INTS);
  asm.jumpIf(Cond.above, slowPath);
  asm.testImm8(length, 1);
  asm.jumpIf(Cond.notEqual, slowPath);
  asm.addImm(Q, Reg.rsp, -Montgomery.size);
  pointTo(asm, n);
  asm.store(Q, slot(Montgomery.modulus), n);
  asm.store(Q, slot(Montgomery.inverse), inverse);
  asm.store(Q, slot(Montgomery.result), result);
  asm.imulImm(D, size, length, 4);
  asm.mov(D, right, b);
  pointTo(asm, left);
  pointTo(asm, right);
  const startRows = (): void => {
    asm.mov(D, rows, size);
    asm.lea(Q, row, indexed(Reg.rsp, size, 0, Montgomery.product));
  };
  startRows();
  multiplyLimbs(asm, row, left, rows, right, size);
  storeLimb(asm, at(row), carry);

  // Each row adds the multiple of the modulus that clears the lowest limb. `top` is what overflows the limb above it.
  const modulus = right;
  asm.mov(Q, modulus, slot(Montgomery.modulus));
  asm.zero(top);
  startRows();
  asm.bind(reduce);
  loadLimb(asm, factor, indexed(row, size, 0, -8));
  asm.op(Insn.imul, factor, slot(Montgomery.inverse), Q);
  addRow(asm, row, modulus, size);
  asm.addImm(Q, row, -8);
  loadLimb(asm, Reg.rax, at(row));
  asm.unary(Unary.neg, D, top);
  asm.alu(Alu.adc, Q, Reg.rax, carry);
  asm.movImm(D, top, 0);
  asm.set(Cond.below, top);
  storeLimb(asm, at(row), Reg.rax);
  asm.addImm(D, rows, -8);
  asm.jumpIf(Cond.notEqual, reduce);

  // Subtracts the modulus from the result, into the buffer's other half. The difference becomes the result unless it is
  // negative.
  const [kept, difference, borrow] = [Reg.rsi, Reg.rdi, Reg.rdx];
  asm.lea(Q, difference, slot(Montgomery.product));
  asm.lea(Q, kept, indexed(difference, size, 0));
  asm.bind(subtract);
  asm.xchg(Q, kept, difference);
  asm.mov(D, index, size);
  asm.zero(borrow);
  asm.bind(nextLimb);
  loadLimb(asm, Reg.rax, indexed(kept, index, 0, -8));
  loadLimb(asm, SCRATCH, indexed(modulus, index, 0, -8));
  asm.unary(Unary.neg, D, borrow);
  asm.alu(Alu.sbb, Q, Reg.rax, SCRATCH);
  asm.alu(Alu.sbb, D, borrow, borrow);
  storeLimb(asm, indexed(difference, index, 0, -8), Reg.rax);
  asm.addImm(D, index, -8);
  asm.jumpIf(Cond.notEqual, nextLimb);
  asm.add(D, top, borrow);
  asm.jumpIf(Cond.noSign, subtract);

  asm.mov(D, Reg.rax, slot(Montgomery.result));
  asm.mov(D, Reg.rdi, Reg.rax);
  pointTo(asm, Reg.rdi);
  asm.call(copy);
  asm.addImm(Q, Reg.rsp, Montgomery.size);
  asm.ret();
  asm.bind(copy);
  copyAndReturn(asm, Reg.rdi, kept, size);
};

export const bigIntegerRoutines = (): RoutineTable => ({
  "implMultiplyToLen([II[II[I)[I": multiplyToLen,
  "implSquareToLen([II[II)[I": squareToLen,
  "implMulAdd([I[IIII)I": mulAdd,
  "implMontgomeryMultiply([I[I[IIJ[I)[I": montgomeryProduct,
  "implMontgomerySquare([I[IIJ[I)[I": montgomeryProduct,
});
