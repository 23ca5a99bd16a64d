// Fits the graph to the back end. A constant that no instruction can hold gets a node that loads it, before a hot loop if
// that pays. Constant parts of indexes go into addresses, and stores into new objects lose their write barriers.
import { isFloating, Kind } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import type { Graph } from "../ir/graph.ts";
import type { Block, Loop, Node } from "../ir/nodes.ts";
import { Effect, has, Opcode } from "../ir/opcodes.ts";
import { computes } from "../ir/operations.ts";
import type { BackEnd } from "./back-end.ts";

export function selectInstructions(graph: Graph, backEnd: BackEnd): void {
  const hasCall = new Set<Loop | undefined>();
  for (const { nodes, loop, frequency } of graph.blocks) {
    if (!nodes.some((node) => has(node, Effect.destroysRegisters))) continue;
    for (let around = loop; around !== undefined; around = around.parent)
      if (frequency > around.preheader.frequency) hasCall.add(around);
  }
  const beforeLoops = new Map<Loop, Map<Node, Node>>();
  for (const block of graph.blocks) {
    foldIndexes(block, backEnd);
    omitBarriers(block, backEnd);
    const { loop } = block;
    const hoists = loop !== undefined && !hasCall.has(loop) && block.frequency > 2 * loop.preheader.frequency;
    if (hoists && !beforeLoops.has(loop)) beforeLoops.set(loop, new Map());
    const local = new Map<Node, Node>();
    const nodes = block.nodes;
    block.nodes = [];
    for (const node of nodes) {
      node.inputs.forEach((input, i) => {
        if (!input.isConstant || backEnd.takesConstant(node, i, input)) return;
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
function foldIndexes({ nodes }: Block, { indexOffsetLimit }: BackEnd): void {
  const indexes = new Set<Node>();
  for (const node of nodes) {
    if (node.op !== Opcode.loadElement && node.op !== Opcode.storeElement) continue;
    const index = node.inputs[1];
    const [base, offset] = index.inputs;
    if (
      computes(index, Op.iadd) &&
      offset.isConstant &&
      Math.abs(offset.detail.low) < indexOffsetLimit &&
      indexes.has(base)
    ) {
      node.inputs[1] = base;
      node.detail = { type: node.detail.type, indexOffset: offset.detail.low };
    } else indexes.add(index);
  }
}

/** A store into an object that is newer than the last chance to collect needs no write barrier. */
function omitBarriers({ nodes }: Block, { maxSizeWithoutBarrier }: BackEnd): void {
  let newest: Node | undefined;
  for (const node of nodes) {
    if (has(node, Effect.stops))
      newest = node.op === Opcode.newInstance && node.detail.instanceSize <= maxSizeWithoutBarrier ? node : undefined;
    else if (node.op === Opcode.storeField && node.inputs[0] === newest)
      node.detail = { field: node.detail.field, isInitializing: true };
  }
}
