// The bounds of an int, as far as the few nodes that compute it show them.
import { BasicType } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { Condition, negate } from "../../jit/conditions.ts";
import type { Node } from "./nodes.ts";
import { Opcode } from "./opcodes.ts";
import { Operation, operationOf } from "./operations.ts";

export type Range = readonly [least: number, greatest: number];

export const MIN_INT = -(2 ** 31);
export const MAX_INT = 2 ** 31 - 1;
const ANY: Range = [MIN_INT, MAX_INT];
const NATURAL: Range = [0, MAX_INT];
const BIT: Range = [0, 1];
const SIGN: Range = [-1, 1];
const OF_TYPE: Readonly<Partial<Record<BasicType, Range>>> = {
  [BasicType.boolean]: BIT,
  [BasicType.byte]: [-128, 127],
  [BasicType.char]: [0, 65535],
  [BasicType.short]: [-32768, 32767],
};

export const rangeOfType = (type: BasicType): Range => OF_TYPE[type] ?? ANY;
export const isWithin = (inner: Range, outer: Range): boolean => inner[0] >= outer[0] && inner[1] <= outer[1];
const unlessOverflowing = (least: number, greatest: number): Range =>
  least < MIN_INT || greatest > MAX_INT ? ANY : [least, greatest];

export function rangeOf(node: Node, depth = 3): Range {
  const { op, inputs, detail } = node;
  if (op === Opcode.constant) return [detail.low, detail.low];
  if (op === Opcode.length) return NATURAL;
  if (op === Opcode.instanceOf) return BIT;
  if (op === Opcode.loadField) return rangeOfType(detail.field.type);
  if (op === Opcode.loadElement) return rangeOfType(detail.type);
  if (op === Opcode.call) return rangeOfType(detail.returnType);
  if (depth === 0) return ANY;
  if (op === Opcode.arithmetic) return rangeOfArithmetic(detail, inputs, depth - 1);
  if (op === Opcode.guard && detail.condition === Condition.below) return [0, MAX_INT - 1];
  if (op === Opcode.guard || op === Opcode.refine) return rangeOf(inputs[0], depth);
  if (op !== Opcode.phi || detail.isCarried || inputs.length > 4) return ANY;
  const ranges = inputs.map((input) => rangeOf(input, depth - 1));
  return [Math.min(...ranges.map((range) => range[0])), Math.max(...ranges.map((range) => range[1]))];
}

function rangeOfArithmetic(bytecode: Op, inputs: readonly Node[], depth: number): Range {
  if (bytecode === Op.i2b) return rangeOfType(BasicType.byte);
  if (bytecode === Op.i2c) return rangeOfType(BasicType.char);
  if (bytecode === Op.i2s) return rangeOfType(BasicType.short);
  if (operationOf(bytecode) === Operation.compare) return SIGN;
  if (inputs.length !== 2) return ANY;
  const left = rangeOf(inputs[0], depth);
  const right = rangeOf(inputs[1], depth);
  const isFixed = right[0] === right[1];
  switch (bytecode) {
    case Op.iadd:
      return unlessOverflowing(left[0] + right[0], left[1] + right[1]);
    case Op.iand:
      if (left[0] < 0 && right[0] < 0) return ANY;
      return [0, Math.min(left[0] < 0 ? MAX_INT : left[1], right[0] < 0 ? MAX_INT : right[1])];
    case Op.ior:
    case Op.ixor:
      return left[0] < 0 || right[0] < 0 ? ANY : [0, 2 ** (32 - Math.clz32(left[1] | right[1])) - 1];
    case Op.ishr:
      return isFixed ? [left[0] >> right[0], left[1] >> right[0]] : ANY;
    case Op.iushr:
      return isFixed && (right[0] & 31) !== 0 ? [0, (left[0] < 0 ? -1 : left[1]) >>> right[0]] : ANY;
    case Op.irem:
      return right[0] > 0 ? [left[0] < 0 ? 1 - right[1] : 0, right[1] - 1] : ANY;
    default:
      return ANY;
  }
}

/** Whether `condition` holds of all values in the two ranges, or of none; undefined if that depends. */
export function decideByRanges(condition: Condition, left: Range, right: Range): boolean | undefined {
  // biome-ignore format: a table.
  switch (condition) {
    case Condition.equal: return left[1] < right[0] || left[0] > right[1] ? false : undefined;
    case Condition.less: return isLess(left, right, 0);
    case Condition.lessOrEqual: return isLess(left, right, 1);
    case Condition.below: return left[0] < 0 || right[0] < 0 ? undefined : isLess(left, right, 0);
    case Condition.belowOrEqual: return left[0] < 0 || right[0] < 0 ? undefined : isLess(left, right, 1);
  }
  const opposite = decideByRanges(negate(condition), left, right);
  return opposite === undefined ? undefined : !opposite;
}

function isLess(left: Range, right: Range, slack: number): boolean | undefined {
  if (left[1] < right[0] + slack) return true;
  return left[0] >= right[1] + slack ? false : undefined;
}
