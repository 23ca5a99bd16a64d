// Fits the graph to x86: which inputs go into their instructions, and which need registers.
import { BasicType, isFloating, Kind } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import type { Graph } from "../ir/graph.ts";
import type { Block, Constant, Loop, Node } from "../ir/nodes.ts";
import { Effect, has, Opcode } from "../ir/opcodes.ts";
import { computes, isDivision, isShift, Operation, operationOf } from "../ir/operations.ts";
import { isNull, smallValueOf } from "../ir/simplify.ts";

/** An index or an offset from one that fits in an address. */
const MAX_DISPLACEMENT = 1 << 20;
/** The slow path of an allocation marks the cards at both ends of the object, which are then all that it has. */
const MAX_UNMARKED_SIZE = 512;

/** Whether the instruction can hold `input`, which is the node's input number `i`. */
function takesConstant(node: Node, i: number, input: Constant): boolean {
  const { op, inputs, detail } = node;
  const small = smallValueOf(input);
  switch (op) {
    case Opcode.arithmetic:
      return i === 1 && small !== undefined && (small > 1 || !isDivision(operationOf(detail)));
    case Opcode.guard:
    case Opcode.branch:
    case Opcode.select:
      return i > 1 || (i === 1 && small !== undefined);
    case Opcode.storeField:
      return i === inputs.length - 1 && (input.kind !== Kind.reference || isNull(input));
    case Opcode.loadElement:
    case Opcode.storeElement:
      if (i === 2) return input.kind === Kind.reference ? isNull(input) : detail.type !== BasicType.boolean;
      return i === 1 && input.detail.low >>> 0 < MAX_DISPLACEMENT;
    case Opcode.unsafeLoad:
    case Opcode.unsafeStore:
    case Opcode.unsafeExchange:
      return i === 1 && small !== undefined && inputs[0].isNonNull;
    default:
      return op === Opcode.materialize || movesItsInputs(op);
  }
}

/** Whether the node's instructions begin by moving its inputs to where they want them, from anywhere. */
const movesItsInputs = (op: Opcode): boolean =>
  op === Opcode.call || op === Opcode.vectorLoop || op === Opcode.return || op === Opcode.newMultiArray;

/** Whether the instruction can take the node's input number `i` from the frame. */
export function takesMemory({ op, detail, kind }: Node, i: number): boolean {
  if (op === Opcode.guard || op === Opcode.branch || op === Opcode.select)
    return i > 1 || (i === 1 && detail.floatOrder === undefined);
  if (op !== Opcode.arithmetic) return movesItsInputs(op);
  if (i !== 1) return false;
  const operation = operationOf(detail);
  if (operation === Operation.compare) return detail === Op.lcmp;
  if (operation === Operation.divide) return isFloating(kind);
  return operation !== Operation.remainder && !isShift(operation);
}

/** Whether the instruction writes its result before it has read all its inputs. */
export const writesEarly = ({ op }: Node): boolean => op === Opcode.newArray;

export function selectInstructions(graph: Graph): void {
  const hasCall = new Set<Loop | undefined>();
  for (const { nodes, loop, frequency } of graph.blocks) {
    if (!nodes.some((node) => has(node, Effect.destroysRegisters))) continue;
    for (let around = loop; around !== undefined; around = around.parent)
      if (frequency > around.preheader.frequency) hasCall.add(around);
  }
  const beforeLoops = new Map<Loop, Map<Node, Node>>();
  for (const block of graph.blocks) {
    foldIndexes(block);
    omitBarriers(block);
    const { loop } = block;
    const hoists = loop !== undefined && !hasCall.has(loop) && block.frequency > 2 * loop.preheader.frequency;
    if (hoists && !beforeLoops.has(loop)) beforeLoops.set(loop, new Map());
    const local = new Map<Node, Node>();
    const nodes = block.nodes;
    block.nodes = [];
    for (const node of nodes) {
      node.inputs.forEach((input, i) => {
        if (!input.isConstant || takesConstant(node, i, input)) return;
        // General registers are too few to spend on a number that one instruction can load.
        const isKept = hoists && (isFloating(input.kind) || input.kind === Kind.reference);
        const known = isKept ? (beforeLoops.get(loop) as Map<Node, Node>) : local;
        if (!known.has(input)) {
          const loaded = graph.node(Opcode.materialize, input.kind, [input]).knowAs(input);
          known.set(input, isKept ? loop.preheader.insertBeforeEnd(loaded) : block.append(loaded));
        }
        node.inputs[i] = known.get(input) as Node;
      });
      block.nodes.push(node);
      if (has(node, Effect.destroysRegisters)) local.clear();
    }
  }
}

/** `a[i + 1]` can be addressed by `i`, once another access has shown that `i` is not negative. */
function foldIndexes({ nodes }: Block): void {
  const indexes = new Set<Node>();
  for (const node of nodes) {
    if (node.op !== Opcode.loadElement && node.op !== Opcode.storeElement) continue;
    const index = node.inputs[1];
    const [base, offset] = index.inputs;
    if (
      computes(index, Op.iadd) &&
      offset.isConstant &&
      Math.abs(offset.detail.low) < MAX_DISPLACEMENT &&
      indexes.has(base)
    ) {
      node.inputs[1] = base;
      node.detail = { type: node.detail.type, indexOffset: offset.detail.low };
    } else indexes.add(index);
  }
}

/** A store into an object that is newer than the last chance to collect needs no write barrier. */
function omitBarriers({ nodes }: Block): void {
  let newest: Node | undefined;
  for (const node of nodes) {
    if (has(node, Effect.stops))
      newest = node.op === Opcode.newInstance && node.detail.instanceSize <= MAX_UNMARKED_SIZE ? node : undefined;
    else if (node.op === Opcode.storeField && node.inputs[0] === newest)
      node.detail = { field: node.detail.field, isInitializing: true };
  }
}
