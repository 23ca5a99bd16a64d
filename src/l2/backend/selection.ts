// Fits the graph to x86: which inputs go into their instructions, and which need registers.
import { BasicType, isFloating, Kind } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import type { Graph } from "../ir/graph.ts";
import { type Block, destroysRegisters, type Loop, type Node, Opcode } from "../ir/nodes.ts";
import { isNull, smallValueOf } from "../ir/simplify.ts";

/** An index or an offset from one that fits in an address. */
const MAX_DISPLACEMENT = 1 << 20;
/** The slow path of an allocation marks the cards at both ends of the object, which are then all that it has. */
const MAX_UNMARKED_SIZE = 512;

const isDivision = (op: Op): boolean => op >= Op.idiv && op <= Op.drem;
const isShift = (op: Op): boolean => op >= Op.ishl && op <= Op.lushr;

/** Whether the instruction can hold this input, which is a constant. */
function takesConstant(node: Node, i: number): boolean {
  const { op, inputs, bytecode } = node;
  const input = inputs[i];
  const small = smallValueOf(input);
  switch (op) {
    case Opcode.arithmetic:
      return i === 1 && small !== undefined && (!isDivision(bytecode) || small > 1);
    case Opcode.guard:
    case Opcode.branch:
    case Opcode.select:
      return i > 1 || (i === 1 && small !== undefined);
    case Opcode.loadElement:
    case Opcode.storeElement:
    case Opcode.storeField:
      if (op !== Opcode.loadElement && i === inputs.length - 1)
        return input.kind === Kind.reference
          ? isNull(input)
          : node.basicType !== BasicType.boolean || op === Opcode.storeField;
      return i === 1 && input.value >>> 0 < MAX_DISPLACEMENT;
    case Opcode.unsafeLoad:
    case Opcode.unsafeStore:
    case Opcode.unsafeExchange:
      return i === 1 && small !== undefined && inputs[0].isNonNull;
    default:
      return destroysRegisters(op) || op === Opcode.return || op === Opcode.materialize || op === Opcode.newMultiArray;
  }
}

/** Whether the instruction can take this input from the frame. */
export function takesMemory({ op, bytecode }: Node, i: number): boolean {
  if (op === Opcode.arithmetic)
    return (
      i === 1 &&
      bytecode <= Op.lcmp &&
      !isShift(bytecode) &&
      (!isDivision(bytecode) || bytecode === Op.fdiv || bytecode === Op.ddiv)
    );
  if (op === Opcode.guard || op === Opcode.branch || op === Opcode.select)
    return i > 1 || (i === 1 && bytecode === Op.nop);
  return destroysRegisters(op) || op === Opcode.return || op === Opcode.newMultiArray;
}

/** Whether the instruction writes its result before it has read all its inputs. */
export const writesEarly = ({ op }: Node): boolean => op === Opcode.newArray;

/** Whether the thread may stop in the node and go on after it. */
export const isSafepoint = ({ op, state }: Node): boolean =>
  state !== undefined && op >= Opcode.newInstance && op <= Opcode.call;

export function selectInstructions(graph: Graph): void {
  const hasCall = new Set<Loop | undefined>();
  for (const { nodes, loop, frequency } of graph.blocks) {
    if (!nodes.some(({ op }) => destroysRegisters(op))) continue;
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
        if (!input.isConstant || takesConstant(node, i)) return;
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
      if (destroysRegisters(node.op)) local.clear();
    }
  }
}

/** `a[i + 1]` can be addressed by `i`, once another access has shown that `i` is not negative. The node's `value` takes the rest. */
function foldIndexes({ nodes }: Block): void {
  const indexes = new Set<Node>();
  for (const node of nodes) {
    if (node.op !== Opcode.loadElement && node.op !== Opcode.storeElement) continue;
    const index = node.inputs[1];
    const [base, offset] = index.inputs;
    if (
      index.bytecode === Op.iadd &&
      offset.isConstant &&
      Math.abs(offset.value) < MAX_DISPLACEMENT &&
      indexes.has(base)
    ) {
      node.inputs[1] = base;
      node.value = offset.value;
    } else indexes.add(index);
  }
}

/** A store into an object that is newer than the last chance to collect needs no write barrier. */
function omitBarriers({ nodes }: Block): void {
  let newest: Node | undefined;
  for (const node of nodes) {
    if (isSafepoint(node))
      newest =
        node.op === Opcode.newInstance && (node.klass?.instanceSize as number) <= MAX_UNMARKED_SIZE ? node : undefined;
    else if (node.op === Opcode.storeField && node.inputs[0] === newest) node.isInitializing = true;
  }
}
