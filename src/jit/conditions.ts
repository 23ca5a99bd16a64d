// The conditions that compiled code tests, in no processor's encoding. Each target maps them to its own.
import { Op } from "../classfile/opcodes.ts";

/** How two values compare. `below`, `above` and their negations take the values as unsigned. */
export enum Condition {
  equal,
  notEqual,
  less,
  greaterOrEqual,
  lessOrEqual,
  greater,
  below,
  aboveOrEqual,
  belowOrEqual,
  above,
}

export function negate(condition: Condition): Condition {
  // biome-ignore format: a table.
  switch (condition) {
    case Condition.equal: return Condition.notEqual;
    case Condition.notEqual: return Condition.equal;
    case Condition.less: return Condition.greaterOrEqual;
    case Condition.greaterOrEqual: return Condition.less;
    case Condition.lessOrEqual: return Condition.greater;
    case Condition.greater: return Condition.lessOrEqual;
    case Condition.below: return Condition.aboveOrEqual;
    case Condition.aboveOrEqual: return Condition.below;
    case Condition.belowOrEqual: return Condition.above;
    case Condition.above: return Condition.belowOrEqual;
  }
}

/** The condition that holds when a comparison's operands change places. */
export function commute(condition: Condition): Condition {
  // biome-ignore format: a table.
  switch (condition) {
    case Condition.equal: case Condition.notEqual: return condition;
    case Condition.less: return Condition.greater;
    case Condition.greaterOrEqual: return Condition.lessOrEqual;
    case Condition.lessOrEqual: return Condition.greaterOrEqual;
    case Condition.greater: return Condition.less;
    case Condition.below: return Condition.above;
    case Condition.aboveOrEqual: return Condition.belowOrEqual;
    case Condition.belowOrEqual: return Condition.aboveOrEqual;
    case Condition.above: return Condition.below;
  }
}

/** Whether a condition holds of two ints. */
export function holds(condition: Condition, left: number, right: number): boolean {
  // biome-ignore format: a table.
  switch (condition) {
    case Condition.equal: return left === right;
    case Condition.notEqual: return left !== right;
    case Condition.less: return left < right;
    case Condition.greaterOrEqual: return left >= right;
    case Condition.lessOrEqual: return left <= right;
    case Condition.greater: return left > right;
    case Condition.below: return left >>> 0 < right >>> 0;
    case Condition.aboveOrEqual: return left >>> 0 >= right >>> 0;
    case Condition.belowOrEqual: return left >>> 0 <= right >>> 0;
    case Condition.above: return left >>> 0 > right >>> 0;
  }
}

/** Whether a condition is a signed ordering. Only an ordering of floats fits in one test: equality needs a second, for NaN. */
export const isOrdering = (condition: Condition): boolean =>
  condition === Condition.less ||
  condition === Condition.greaterOrEqual ||
  condition === Condition.lessOrEqual ||
  condition === Condition.greater;

/** The condition on which a branch bytecode jumps. */
export function conditionOf(op: Op): Condition {
  // biome-ignore format: a table.
  switch (op) {
    case Op.ifeq: case Op.if_icmpeq: case Op.if_acmpeq: case Op.ifnull: return Condition.equal;
    case Op.ifne: case Op.if_icmpne: case Op.if_acmpne: case Op.ifnonnull: return Condition.notEqual;
    case Op.iflt: case Op.if_icmplt: return Condition.less;
    case Op.ifge: case Op.if_icmpge: return Condition.greaterOrEqual;
    case Op.ifgt: case Op.if_icmpgt: return Condition.greater;
    case Op.ifle: case Op.if_icmple: return Condition.lessOrEqual;
    default: throw new Error(`${Op[op]} is not a conditional branch`);
  }
}

/** Whether a bytecode is one of the branches that compare an int with 0, as those that follow `lcmp` or `fcmpl` do. */
export const comparesWithZero = (op: Op): boolean =>
  op === Op.ifeq || op === Op.ifne || op === Op.iflt || op === Op.ifge || op === Op.ifgt || op === Op.ifle;
