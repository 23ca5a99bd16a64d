// The passes that tidy up after the others: they drop refinements and unused nodes, and join blocks.
import { Kind } from "../../classfile/descriptor.ts";
import { canOverflow } from "../../jit/intrinsics.ts";
import { current, forEachStateValue, type Graph } from "../ir/graph.ts";
import type { Node } from "../ir/nodes.ts";
import { Effect, has, Opcode } from "../ir/opcodes.ts";
import { isBarrier } from "./memory.ts";
import { removeRedundantPhis } from "./value-numbering.ts";

/** Once nothing more will move, uses can name the values themselves, and loops no longer need their entry states. */
export function removeRefinements(graph: Graph): void {
  for (const block of graph.blocks) {
    for (const { inputs } of block.phis) for (let i = 0; i < inputs.length; i++) inputs[i] = inputs[i].origin;
    for (const node of block.nodes) {
      const { inputs } = node;
      if ((node.op === Opcode.instanceOf || node.op === Opcode.checkCast) && inputs[0].isNonNull)
        node.detail = { klass: node.detail.klass, entry: node.detail.entry, skipsNullTest: true };
      for (let i = 0; i < inputs.length; i++) inputs[i] = inputs[i].origin;
    }
    if (block.end.op === Opcode.goto) block.end.state = undefined;
  }
  for (const block of graph.blocks) {
    block.nodes = block.nodes.filter(({ op }) => op !== Opcode.refine);
    for (const node of block.nodes) if (has(node, Effect.refines)) node.kind = Kind.none;
  }
  removeRedundantPhis(graph);
  graph.resolve();
}

const mustRun = (node: Node): boolean =>
  has(node, Effect.checks | Effect.writes | Effect.pinned | Effect.endsBlock) ||
  isBarrier(node) ||
  (node.op === Opcode.intrinsic && canOverflow(node.detail));

export function removeDeadCode(graph: Graph): void {
  const isUsed = new Uint8Array(graph.nodeCount);
  const pending: Node[] = [];
  const use = (node: Node): void => {
    if (isUsed[node.id]) return;
    isUsed[node.id] = 1;
    pending.push(node);
  };
  for (const { nodes } of graph.blocks) for (const node of nodes) if (mustRun(node)) use(node);
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    for (const input of node.inputs) use(input);
    forEachStateValue(node, use);
  }
  const isKept = ({ id }: Node): boolean => isUsed[id] !== 0;
  for (const block of graph.blocks) {
    block.phis = block.phis.filter(isKept);
    block.nodes = block.nodes.filter(isKept);
  }
}

/** Joins each block to a successor that no other block leads to. */
export function joinBlocks(graph: Graph): void {
  for (const block of graph.blocks) {
    while (block.successors.length === 1 && block.successors[0].predecessors.length === 1) {
      const next = block.successors[0];
      for (const phi of next.phis) phi.replacement = current(phi.inputs[0]);
      block.nodes.pop();
      for (const node of next.nodes) block.append(node);
      block.successors = next.successors.splice(0);
      for (const { predecessors } of block.successors) predecessors[predecessors.indexOf(next)] = block;
    }
  }
  graph.analyze();
  graph.resolve();
}
