// Constant folding and algebra, one node at a time. The front end applies them as it goes, and value numbering again.
import { isCommutative } from "../../classfile/bytecode.ts";
import { isFloating, Kind } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { Condition, commute, holds } from "../../jit/conditions.ts";
import { isLeaf } from "../../jit/hierarchy.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Graph } from "./graph.ts";
import type { Constant, Node } from "./nodes.ts";
import { comparing, Opcode } from "./opcodes.ts";
import { computes, Operation, operationOf } from "./operations.ts";
import { decideByRanges, isWithin, rangeOf } from "./ranges.ts";

export const isNull = (node: Node): boolean =>
  node.op === Opcode.constant && node.kind === Kind.reference && node.detail.low === 0;
export const longOf = ({ detail }: Constant): bigint => (BigInt(detail.high) << 32n) | BigInt(detail.low >>> 0);

/** The value of an int or long constant that fits in 32 bits, and 0 for null. */
export function smallValueOf(node: Node): number | undefined {
  if (node.op !== Opcode.constant || isFloating(node.kind)) return undefined;
  const { low, high } = node.detail;
  if (node.kind === Kind.reference) return low === 0 ? 0 : undefined;
  return node.kind === Kind.int || high === low >> 31 ? low : undefined;
}

/** A node that has the same value, or `node` itself, perhaps rewritten. A check that cannot fail gives its first input. */
export function simplify(graph: Graph, node: Node): Node {
  const first = node.inputs[0];
  switch (node.op) {
    case Opcode.arithmetic:
      return simplifyArithmetic(graph, node);
    case Opcode.length: {
      const array = first.origin;
      if (array.isConstant && !isNull(array)) return graph.int(graph.vm.objects.length(graph.objectOf(array)));
      return array.op === Opcode.newArray && rangeOf(array.inputs[0])[0] >= 0 ? array.inputs[0] : node;
    }
    case Opcode.classOf: {
      const klass = exactTypeOf(first);
      return klass === undefined ? node : graph.klass(klass);
    }
    case Opcode.instanceOf: {
      const passes = isNull(first) ? false : isInstance(first, node.detail.klass);
      return passes === false || (passes && first.isNonNull) ? graph.int(passes ? 1 : 0) : node;
    }
    case Opcode.guard:
      return decide(node) === true ? first : node;
    case Opcode.checkClass:
      return exactTypeOf(first) === node.detail ? first : node;
    case Opcode.checkCast:
      return isNull(first) || isInstance(first, node.detail.klass) ? first : node;
    case Opcode.checkStore: {
      const element = exactTypeOf(first)?.element;
      return isNull(node.inputs[1]) || (element !== undefined && isInstance(node.inputs[1], element)) ? first : node;
    }
    default:
      return node;
  }
}

export function exactTypeOf({ type, isExact }: Node): Klass | undefined {
  return type !== undefined && (isExact || isLeaf(type)) ? type : undefined;
}

/** Whether a value, unless null, is a `klass`; undefined if that depends. */
function isInstance(node: Node, klass: Klass): boolean | undefined {
  if (klass.superclass === undefined || node.type?.isSubtypeOf(klass)) return true;
  return exactTypeOf(node) === undefined ? undefined : false;
}

/**
 * Whether a comparison always holds, or never; undefined if that depends. A constant on the left moves to the right,
 * unless the node is a guard that gives its left input back.
 */
export function decide(node: Node<Opcode.guard | Opcode.branch>): boolean | undefined {
  const { inputs } = node;
  if (isFloating(inputs[0].kind)) return undefined;
  if (inputs[0].isConstant && !inputs[1].isConstant && node.kind === Kind.none) {
    inputs.splice(0, 2, inputs[1], inputs[0]);
    node.detail = comparing(commute(node.detail.condition));
  }
  const { condition } = node.detail;
  const left = inputs[0];
  const right = inputs[1];
  if (left.origin === right.origin) return holds(condition, 0, 0);
  if (left.kind === Kind.reference) {
    const areDistinct =
      (isNull(right) && left.isNonNull) ||
      (left.isConstant && right.isConstant) ||
      (isAllocation(left.origin) && (isAllocation(right.origin) || right.isConstant));
    return areDistinct ? condition === Condition.notEqual : undefined;
  }
  if (left.isConstant && right.isConstant)
    return left.kind === Kind.int
      ? holds(condition, left.detail.low, right.detail.low)
      : holds(condition, compareLongs(left, right), 0);
  if (left.kind === Kind.int) return decideByRanges(condition, rangeOf(left), rangeOf(right));
  // A widened int cannot overflow when a small number is added.
  const isOffset = computes(left, Op.ladd) && left.inputs[0] === right && computes(right, Op.i2l);
  const offset = isOffset ? smallValueOf(left.inputs[1]) : undefined;
  return offset === undefined ? undefined : holds(condition, offset, 0);
}

export const isAllocation = ({ op }: Node): boolean => op === Opcode.newInstance || op === Opcode.newArray;
const compareLongs = (left: Constant, right: Constant): number => Math.sign(Number(longOf(left) - longOf(right)));

type Arithmetic = Node<Opcode.arithmetic>;

function simplifyArithmetic(graph: Graph, node: Arithmetic): Node {
  const { inputs, detail: op } = node;
  if (isFloating(inputs[0].kind)) return node;
  if (isCommutative(op) && inputs[0].isConstant) inputs.reverse();
  const left = inputs[0];
  if (inputs.length === 1) {
    if (left.isConstant) return fold(graph, node, left, left) ?? node;
    if (op === Op.l2i && computes(left, Op.i2l)) return left.inputs[0];
    return operationOf(op) === Operation.narrow && isWithin(rangeOf(left), rangeOf(node)) ? left : node;
  }
  const right = inputs[1];
  if (left.isConstant && right.isConstant) return fold(graph, node, left, right) ?? node;
  const constant = smallValueOf(right);
  return constant === undefined ? node : withConstant(graph, node, left, constant);
}

/** The identities of an operation on ints or longs whose right operand is `constant`. */
function withConstant(graph: Graph, node: Arithmetic, left: Node, constant: number): Node {
  const isInt = node.kind === Kind.int;
  const isPowerOfTwo = constant > 0 && (constant & (constant - 1)) === 0;
  const log = 31 - Math.clz32(constant);
  switch (operationOf(node.detail)) {
    case Operation.add: {
      if (constant === 0) return left;
      const inner = computes(left, Op.iadd) ? smallValueOf(left.inputs[1]) : undefined;
      return inner === undefined ? node : rewrite(graph, node, Op.iadd, left.inputs[0], (constant + inner) | 0);
    }
    case Operation.subtract:
      if (constant === 0) return left;
      return isInt ? rewrite(graph, node, Op.iadd, left, -constant | 0) : node;
    case Operation.multiply:
      if (constant === 1) return left;
      return isPowerOfTwo ? rewrite(graph, node, isInt ? Op.ishl : Op.lshl, left, log) : node;
    case Operation.divide:
      if (constant === 1) return left;
      return isInt && isPowerOfTwo && rangeOf(left)[0] >= 0 ? rewrite(graph, node, Op.ishr, left, log) : node;
    case Operation.remainder:
      return isInt && isPowerOfTwo && rangeOf(left)[0] >= 0 ? rewrite(graph, node, Op.iand, left, constant - 1) : node;
    case Operation.shiftLeft:
    case Operation.shiftRight:
    case Operation.shiftRightUnsigned:
      return (constant & (isInt ? 31 : 63)) === 0 ? left : node;
    case Operation.and: {
      const isMask = isInt && constant >= 0 && (constant & (constant + 1)) === 0;
      return constant === -1 || (isMask && isWithin(rangeOf(left), [0, constant])) ? left : node;
    }
    case Operation.or:
    case Operation.xor:
      return constant === 0 ? left : node;
    default:
      return node;
  }
}

function rewrite(graph: Graph, node: Arithmetic, bytecode: Op, left: Node, right: number): Node {
  node.detail = bytecode;
  node.inputs = [left, graph.int(right)];
  return simplifyArithmetic(graph, node);
}

const integerOf = (node: Constant): bigint => (node.kind === Kind.long ? longOf(node) : BigInt(node.detail.low));

function fold(graph: Graph, { detail: op, kind }: Arithmetic, left: Constant, right: Constant): Node | undefined {
  if (op === Op.i2d) {
    const [low, high] = new Int32Array(Float64Array.of(left.detail.low).buffer);
    return graph.constant(kind, low, high);
  }
  if (isFloating(kind)) return undefined;
  const result = evaluate(op, integerOf(left), integerOf(right), kind === Kind.int ? 32 : 64);
  if (result === undefined) return undefined;
  return kind === Kind.int ? graph.int(Number(BigInt.asIntN(32, result))) : graph.long(result);
}

/** The result of an operation on ints or longs, before it is cut to its `bits`. Undefined if the operation throws. */
function evaluate(op: Op, a: bigint, b: bigint, bits: number): bigint | undefined {
  const distance = b & BigInt(bits - 1);
  // biome-ignore format: a table.
  switch (operationOf(op)) {
    case Operation.add: return a + b;
    case Operation.subtract: return a - b;
    case Operation.multiply: return a * b;
    case Operation.divide: return b === 0n ? undefined : a / b;
    case Operation.remainder: return b === 0n ? undefined : a % b;
    case Operation.negate: return -a;
    case Operation.shiftLeft: return a << distance;
    case Operation.shiftRight: return a >> distance;
    case Operation.shiftRightUnsigned: return BigInt.asUintN(bits, a) >> distance;
    case Operation.and: return a & b;
    case Operation.or: return a | b;
    case Operation.xor: return a ^ b;
    case Operation.convert: return a;
    case Operation.narrow: return op === Op.i2c ? BigInt.asUintN(16, a) : BigInt.asIntN(op === Op.i2b ? 8 : 16, a);
    case Operation.compare: return BigInt(Math.sign(Number(a - b)));
  }
}
