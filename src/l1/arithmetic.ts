// `iadd` to `dcmpg`, and `iinc`.
import { isCommutative } from "../classfile/bytecode.ts";
import { isFloating, Kind, slotsOf } from "../classfile/descriptor.ts";
import { Op } from "../classfile/opcodes.ts";
import { type Alu, Insn, type Shift, Unary } from "../cpu/x86/instructions.ts";
import { at, Cond, D, Q, type Reg, widthOf } from "../cpu/x86/operands.ts";
import {
  ALU_OPERATIONS,
  changeSign,
  convert,
  divide,
  divideByConstant,
  FLOAT_OPERATIONS,
  floatRemainder,
  orderFloats,
  SHIFT_OPERATIONS,
  shift,
  signOfComparison,
} from "../cpu/x86/x64/arithmetic.ts";
import { isConstant } from "../jit/locations.ts";
import { Message } from "../runtime/messages.ts";
import type { Compilation } from "./compilation.ts";
import { inRegister } from "./virtual-stack.ts";

/** The value of an int, a long or null, if it is a constant that fits in an instruction. */
export function immediateAt({ stack, builder }: Compilation, slot: number, kind: Kind): number | undefined {
  const item = stack.items[slot];
  if (!isConstant(item)) return undefined;
  const low = builder.lowOf(item);
  return kind === Kind.int || (kind === Kind.long ? builder.highOf(item) === low >> 31 : low === 0) ? low : undefined;
}

export function increment(c: Compilation, slot: number, amount: number): void {
  const { asm, stack } = c;
  const known = immediateAt(c, slot, Kind.int);
  if (known !== undefined) {
    stack.set(slot, c.builder.constant(Kind.int, (known + amount) | 0, 0));
    return;
  }
  const value = stack.use(slot);
  stack.kill(slot);
  const result = stack.resultFor(Kind.int, value);
  asm.lea(D, result, at(value, amount));
  stack.set(slot, inRegister(Kind.int, result));
}

export function integerOperation(c: Compilation, op: Op, kind: Kind): void {
  const { asm, stack } = c;
  const width = widthOf(kind);
  const upper = c.topSlot(kind);
  const base = upper - slotsOf(kind);
  const swaps = isCommutative(op) && isConstant(stack.items[base]);
  const second = swaps ? base : upper;
  const isMultiplication = op === Op.imul || op === Op.lmul;
  const constant = immediateAt(c, second, kind);
  const left = stack.use(swaps ? upper : base);
  const right = constant === undefined ? c.operand(second) : left;
  stack.popTo(base);
  if (constant !== undefined && (isMultiplication || op === Op.iadd || op === Op.ladd)) {
    const result = stack.resultFor(kind, left);
    if (isMultiplication) asm.imulImm(width, result, left, constant);
    else asm.lea(width, result, at(left, constant));
    stack.pushRegister(kind, result);
    return;
  }
  const reusesRight = isCommutative(op) && typeof right === "number" && stack.isFree(right);
  const result = reusesRight ? right : stack.writable(kind, left);
  const other = reusesRight ? left : right;
  if (isMultiplication) asm.op(Insn.imul, result, other, width);
  else if (constant === undefined) asm.alu(ALU_OPERATIONS[op] as Alu, width, result, other);
  else asm.aluImm(ALU_OPERATIONS[op] as Alu, width, result, constant);
  stack.pushRegister(kind, result);
}

export function division(c: Compilation, isRemainder: boolean, kind: Kind): void {
  const { asm, stack } = c;
  const width = widthOf(kind);
  const second = c.topSlot(kind);
  const first = second - slotsOf(kind);
  const divisor = immediateAt(c, second, kind) ?? 0;
  const left = stack.use(first);
  const right = divisor > 1 ? left : stack.use(second);
  if (divisor === 0) {
    asm.test(width, right, right);
    asm.jumpIf(Cond.equal, c.failure(Message.division_by_zero));
  }
  stack.popTo(first);
  const result = stack.resultFor(kind, left);
  if (divisor > 1) divideByConstant(asm, width, result, left, divisor, isRemainder);
  else divide(asm, width, result, left, right, isRemainder);
  stack.pushRegister(kind, result);
}

export function shiftOperation(c: Compilation, op: Op, kind: Kind): void {
  const { asm, stack } = c;
  const width = widthOf(kind);
  const operation = SHIFT_OPERATIONS[op] as Shift;
  const first = stack.top - 1 - slotsOf(kind);
  const distance = immediateAt(c, stack.top - 1, Kind.int);
  const value = stack.use(first);
  const count = distance === undefined ? stack.use(stack.top - 1) : value;
  stack.popTo(first);
  const result = distance === undefined ? stack.resultFor(kind, value) : stack.writable(kind, value);
  if (distance === undefined) shift(asm, operation, width, result, value, count);
  else asm.shiftImm(operation, width, result, distance & (width === Q ? 63 : 31));
  stack.pushRegister(kind, result);
}

export function negation(c: Compilation, kind: Kind): void {
  const { asm, stack } = c;
  const value = stack.use(c.topSlot(kind));
  stack.popTo(c.topSlot(kind));
  const result = stack.writable(kind, value);
  if (isFloating(kind)) changeSign(asm, kind, result, false);
  else asm.unary(Unary.neg, widthOf(kind), result);
  stack.pushRegister(kind, result);
}

export function floatOperation(c: Compilation, op: Op, kind: Kind): void {
  const { asm, stack } = c;
  const [left, right] = popFloats(c, kind);
  const result = stack.writable(kind, left);
  if (op === Op.frem || op === Op.drem) floatRemainder(asm, kind, result, left, right);
  else asm.op(FLOAT_OPERATIONS[op] as Insn, result, right);
  stack.pushRegister(kind, result);
}

export function conversion(c: Compilation, op: Op, from: Kind, to: Kind): void {
  const { stack } = c;
  const value = stack.use(c.topSlot(from));
  stack.popTo(c.topSlot(from));
  const result = stack.resultFor(to, value);
  convert(c.asm, op, result, value);
  stack.pushRegister(to, result);
}

/** Compares the top two ints, longs or references, and pops them. */
export function compareIntegers(c: Compilation, kind: Kind): void {
  const { asm, stack } = c;
  const second = c.topSlot(kind);
  const first = second - slotsOf(kind);
  const constant = immediateAt(c, second, kind);
  if (constant === undefined) asm.cmp(widthOf(kind), stack.use(first), c.operand(second));
  else asm.cmpImm(widthOf(kind), c.operand(first), constant);
  stack.popTo(first);
}

export function comparison(c: Compilation, op: Op, kind: Kind): void {
  const { asm, stack } = c;
  const result = stack.allocate(Kind.int);
  if (op === Op.lcmp) {
    compareIntegers(c, Kind.long);
    signOfComparison(asm, result);
  } else orderFloats(asm, op, result, ...popFloats(c, kind));
  stack.pushRegister(Kind.int, result);
}

export function popFloats({ stack }: Compilation, kind: Kind): [left: Reg, right: Reg] {
  const size = slotsOf(kind);
  const operands: [Reg, Reg] = [stack.use(stack.top - 2 * size), stack.use(stack.top - size)];
  stack.popTo(stack.top - 2 * size);
  return operands;
}
