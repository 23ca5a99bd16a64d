// Constant folding and algebra, one node at a time. The builder does it as it goes, and value numbering does it again.
import { isCommutative } from "../../classfile/bytecode.ts";
import { isFloating, Kind } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import type { Root } from "../../heap/spaces.ts";
import { Condition, commute, holds } from "../../jit/conditions.ts";
import { isLeaf } from "../../jit/sequences.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Graph } from "./graph.ts";
import { type Node, Opcode } from "./nodes.ts";
import { decideByRanges, isWithin, rangeOf } from "./ranges.ts";

export const isNull = (node: Node): boolean =>
  node.op === Opcode.constant && node.kind === Kind.reference && node.value === 0;
export const longOf = ({ value, high }: Node): bigint => (BigInt(high) << 32n) | BigInt(value >>> 0);

/** The value of an int or long constant that fits in 32 bits, and 0 for null. */
export function smallValueOf(node: Node): number | undefined {
  if (node.op !== Opcode.constant || isFloating(node.kind)) return undefined;
  if (node.kind === Kind.reference) return node.value === 0 ? 0 : undefined;
  return node.kind === Kind.int || node.high === node.value >> 31 ? node.value : undefined;
}

/** A node that has the same value, or `node` itself, perhaps rewritten. A check that cannot fail gives its first input. */
export function simplify(graph: Graph, node: Node): Node {
  const first = node.inputs[0];
  switch (node.op) {
    case Opcode.arithmetic:
      return simplifyArithmetic(graph, node);
    case Opcode.length: {
      const array = first.origin;
      if (array.isConstant && array.value !== 0)
        return graph.int(graph.vm.objects.length(graph.vm.root(array.value as Root)));
      return array.op === Opcode.newArray && rangeOf(array.inputs[0])[0] >= 0 ? array.inputs[0] : node;
    }
    case Opcode.classOf:
      return exactTypeOf(first) === undefined ? node : graph.int((exactTypeOf(first) as Klass).address);
    case Opcode.instanceOf: {
      const passes = isNull(first) ? false : isInstance(first, node.klass as Klass);
      return passes === false || (passes && first.isNonNull) ? graph.int(passes ? 1 : 0) : node;
    }
    case Opcode.guard:
      return decide(node) === true ? first : node;
    case Opcode.checkClass:
      return exactTypeOf(first) === node.klass ? first : node;
    case Opcode.checkCast:
      return isNull(first) || isInstance(first, node.klass as Klass) ? first : node;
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

/** Whether the value is a `klass` if it is not null; undefined if that depends. */
function isInstance(node: Node, klass: Klass): boolean | undefined {
  if (klass.superclass === undefined || node.type?.isSubtypeOf(klass)) return true;
  return exactTypeOf(node) === undefined ? undefined : false;
}

/** Whether the condition of a guard, branch or select always holds, or never. Moves a constant to the right, unless it is a guard's own value. */
export function decide(node: Node): boolean | undefined {
  const { inputs } = node;
  if (isFloating(inputs[0].kind)) return undefined;
  if (inputs[0].isConstant && !inputs[1].isConstant && node.kind === Kind.none) {
    inputs.splice(0, 2, inputs[1], inputs[0]);
    node.condition = commute(node.condition);
  }
  const { condition } = node;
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
      ? holds(condition, left.value, right.value)
      : holds(condition, compareLongs(left, right), 0);
  if (left.kind === Kind.int) return decideByRanges(condition, rangeOf(left), rangeOf(right));
  // A widened int cannot overflow when a small number is added.
  const isOffset = left.bytecode === Op.ladd && left.inputs[0] === right && right.bytecode === Op.i2l;
  const offset = isOffset ? smallValueOf(left.inputs[1]) : undefined;
  return offset === undefined ? undefined : holds(condition, offset, 0);
}

export const isAllocation = ({ op }: Node): boolean => op === Opcode.newInstance || op === Opcode.newArray;
const compareLongs = (left: Node, right: Node): number => Math.sign(Number(longOf(left) - longOf(right)));

function simplifyArithmetic(graph: Graph, node: Node): Node {
  const { inputs, bytecode: op } = node;
  if (isFloating(inputs[0].kind)) return node;
  if (isCommutative(op) && inputs[0].isConstant) inputs.reverse();
  const left = inputs[0];
  const right: Node | undefined = inputs[1];
  if (left.isConstant && (right === undefined || right.isConstant))
    return fold(graph, node, left, right ?? left) ?? node;
  if (right === undefined) {
    if (op === Op.l2i && left.bytecode === Op.i2l) return left.inputs[0];
    return op >= Op.i2b && isWithin(rangeOf(left), rangeOf(node)) ? left : node;
  }
  const constant = smallValueOf(right);
  if (constant === undefined || op === Op.lcmp) return node;
  const isInt = node.kind === Kind.int;
  const rewrite = (bytecode: Op, first: Node, second: Node): Node => {
    node.bytecode = bytecode;
    node.inputs = [first, second];
    return simplifyArithmetic(graph, node);
  };
  if (op >= Op.ishl && op <= Op.lushr) return (constant & (isInt ? 31 : 63)) === 0 ? left : node;
  // The long form of each of these follows the int form.
  const general = isInt ? op : op - 1;
  const isPowerOfTwo = constant > 0 && (constant & (constant - 1)) === 0;
  const log = (): Node => graph.int(31 - Math.clz32(constant));
  if (general === Op.imul || general === Op.idiv) {
    if (constant === 1) return left;
    if (general === Op.imul) return isPowerOfTwo ? rewrite(isInt ? Op.ishl : Op.lshl, left, log()) : node;
    return isInt && isPowerOfTwo && rangeOf(left)[0] >= 0 ? rewrite(Op.ishr, left, log()) : node;
  }
  if (general === Op.irem)
    return isInt && isPowerOfTwo && rangeOf(left)[0] >= 0 ? rewrite(Op.iand, left, graph.int(constant - 1)) : node;
  if (general === Op.iand) {
    const isMask = isInt && constant >= 0 && (constant & (constant + 1)) === 0;
    return constant === -1 || (isMask && isWithin(rangeOf(left), [0, constant])) ? left : node;
  }
  if (constant === 0) return left;
  if (op === Op.isub) return rewrite(Op.iadd, left, graph.int(-constant | 0));
  if (op === Op.iadd && left.bytecode === Op.iadd && left.inputs[1].isConstant)
    return rewrite(Op.iadd, left.inputs[0], graph.int((constant + left.inputs[1].value) | 0));
  return node;
}

function fold(graph: Graph, { bytecode: op, kind }: Node, left: Node, right: Node): Node | undefined {
  if (op === Op.lcmp) return graph.int(compareLongs(left, right));
  if (op === Op.i2d) {
    const [low, high] = new Int32Array(Float64Array.of(left.value).buffer);
    return graph.constant(kind, low, high);
  }
  if (isFloating(kind)) return undefined;
  const bits = kind === Kind.int ? 32 : 64;
  const [a, b] = [left, right].map((input) => (input.kind === Kind.long ? longOf(input) : BigInt(input.value)));
  const result = evaluate(kind === Kind.long && op !== Op.i2l ? op - 1 : op, a, b, bits);
  if (result === undefined) return undefined;
  return kind === Kind.int ? graph.int(Number(BigInt.asIntN(32, result))) : graph.long(result);
}

/** By the int form of the instruction. */
function evaluate(op: Op, a: bigint, b: bigint, bits: number): bigint | undefined {
  const distance = b & BigInt(bits - 1);
  // biome-ignore format: a table.
  switch (op) {
    case Op.iadd: return a + b;
    case Op.isub: return a - b;
    case Op.imul: return a * b;
    case Op.idiv: return b === 0n ? undefined : a / b;
    case Op.irem: return b === 0n ? undefined : a % b;
    case Op.ineg: return -a;
    case Op.ishl: return a << distance;
    case Op.ishr: return a >> distance;
    case Op.iushr: return BigInt.asUintN(bits, a) >> distance;
    case Op.iand: return a & b;
    case Op.ior: return a | b;
    case Op.ixor: return a ^ b;
    case Op.i2b: return BigInt.asIntN(8, a);
    case Op.i2c: return BigInt.asUintN(16, a);
    case Op.i2s: return BigInt.asIntN(16, a);
    default: return a;
  }
}
