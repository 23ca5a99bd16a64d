// `iadd` to `dcmpg`, and `iinc`.
import { isCommutative } from "../classfile/bytecode.ts";
import { Kind, slotsOf } from "../classfile/descriptor.ts";
import { Op } from "../classfile/opcodes.ts";
import { Condition } from "../jit/conditions.ts";
import { isConstant } from "../jit/locations.ts";
import { Message } from "../runtime/messages.ts";
import type { Compilation } from "./compilation.ts";
import { inRegister } from "./virtual-stack.ts";

/** The value of an int, a long or null, if it is a constant that fits in 32 bits. */
export function immediateAt({ stack, builder }: Compilation, slot: number, kind: Kind): number | undefined {
  const item = stack.items[slot];
  if (!isConstant(item)) return undefined;
  const low = builder.lowOf(item);
  return kind === Kind.int || (kind === Kind.long ? builder.highOf(item) === low >> 31 : low === 0) ? low : undefined;
}

export function increment(c: Compilation, slot: number, amount: number): void {
  const { emitter, stack } = c;
  const known = immediateAt(c, slot, Kind.int);
  if (known !== undefined) {
    stack.set(slot, c.builder.constant(Kind.int, (known + amount) | 0, 0));
    return;
  }
  const value = stack.use(slot);
  stack.kill(slot);
  const result = stack.resultFor(Kind.int, value);
  emitter.operateWithConstant(Op.iadd, Kind.int, result, value, amount);
  stack.set(slot, inRegister(Kind.int, result));
}

export function integerOperation(c: Compilation, op: Op, kind: Kind): void {
  const { emitter, stack } = c;
  const upper = c.topSlot(kind);
  const base = upper - slotsOf(kind);
  const commutes = isCommutative(op);
  const swaps = commutes && isConstant(stack.items[base]);
  const second = swaps ? base : upper;
  const constant = immediateAt(c, second, kind);
  const left = stack.use(swaps ? upper : base);
  const right = constant === undefined ? stack.operand(second) : left;
  stack.popTo(base);
  const reusesRight = commutes && constant === undefined && right >= 0 && stack.isFree(right);
  const result = reusesRight ? right : stack.resultFor(kind, left);
  if (constant !== undefined) emitter.operateWithConstant(op, kind, result, left, constant);
  else if (reusesRight) emitter.operate(op, kind, result, right, left);
  else emitter.operate(op, kind, result, left, right);
  stack.pushRegister(kind, result);
}

export function division(c: Compilation, isRemainder: boolean, kind: Kind): void {
  const { emitter, stack } = c;
  const second = c.topSlot(kind);
  const first = second - slotsOf(kind);
  const divisor = immediateAt(c, second, kind) ?? 0;
  const left = stack.use(first);
  const right = divisor > 1 ? left : stack.use(second);
  if (divisor === 0) emitter.branchOnZero(kind, Condition.equal, right, c.failure(Message.division_by_zero));
  stack.popTo(first);
  const result = stack.resultFor(kind, left);
  if (divisor > 1) emitter.divideByConstant(kind, result, left, divisor, isRemainder);
  else emitter.divide(kind, result, left, right, isRemainder);
  stack.pushRegister(kind, result);
}

export function shiftOperation(c: Compilation, op: Op, kind: Kind): void {
  const { emitter, stack } = c;
  const first = stack.top - 1 - slotsOf(kind);
  const distance = immediateAt(c, stack.top - 1, Kind.int);
  const value = stack.use(first);
  const count = distance === undefined ? stack.use(stack.top - 1) : value;
  stack.popTo(first);
  const result = stack.resultFor(kind, value);
  if (distance === undefined) emitter.shift(op, kind, result, value, count);
  else emitter.shiftByConstant(op, kind, result, value, distance);
  stack.pushRegister(kind, result);
}

export function negation(c: Compilation, kind: Kind): void {
  const { emitter, stack } = c;
  const value = stack.use(c.topSlot(kind));
  stack.popTo(c.topSlot(kind));
  const result = stack.resultFor(kind, value);
  emitter.negate(kind, result, value);
  stack.pushRegister(kind, result);
}

export function floatOperation(c: Compilation, op: Op, kind: Kind): void {
  const { emitter, stack } = c;
  const second = c.topSlot(kind);
  const first = second - slotsOf(kind);
  const left = stack.use(first);
  const right = stack.use(second);
  stack.popTo(first);
  const result = stack.resultFor(kind, left);
  emitter.operateOnFloats(op, kind, result, left, right);
  stack.pushRegister(kind, result);
}

export function conversion(c: Compilation, op: Op, from: Kind, to: Kind): void {
  const { stack } = c;
  const value = stack.use(c.topSlot(from));
  stack.popTo(c.topSlot(from));
  const result = stack.resultFor(to, value);
  c.emitter.convert(op, result, value);
  stack.pushRegister(to, result);
}

/** `lcmp` to `dcmpg`, where no branch follows. */
export function comparison(c: Compilation, op: Op, kind: Kind): void {
  const { emitter, stack } = c;
  const second = c.topSlot(kind);
  const first = second - slotsOf(kind);
  const result = stack.allocate(Kind.int);
  const constant = op === Op.lcmp ? immediateAt(c, second, kind) : undefined;
  if (constant !== undefined) emitter.compareLongWithConstant(result, stack.operand(first), constant);
  else if (op === Op.lcmp) emitter.compareLongs(result, stack.use(first), stack.operand(second));
  else emitter.compareFloats(op, result, stack.use(first), stack.use(second));
  stack.popTo(first);
  stack.pushRegister(Kind.int, result);
}
