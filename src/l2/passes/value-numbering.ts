// One sweep that folds constants, shares equal values, drops repeated checks and loads, and decides branches.
import { Kind } from "../../classfile/descriptor.ts";
import { Condition, negate } from "../../jit/conditions.ts";
import { type Graph, resolveInputs } from "../ir/graph.ts";
import type { Block, Node } from "../ir/nodes.ts";
import { comparing, Effect, has, isLoad, Opcode } from "../ir/opcodes.ts";
import { decide, isNull, simplify } from "../ir/simplify.ts";
import { type Facts, factsAfter, knownValue, LoopEffects } from "./memory.ts";

const isShareable = (node: Node): boolean => has(node, Effect.pure | Effect.checks) && !has(node, Effect.pinned);

function hashOf({ op, detail, inputs }: Node): number {
  let hash = op + 64 * (op === Opcode.arithmetic ? detail : op === Opcode.guard ? detail.condition : 0);
  for (let i = 0; i < inputs.length; i++) hash = (Math.imul(hash, 8191) + inputs[i].origin.id) & 0x3fff_ffff;
  return hash;
}

/** Whether two nodes do the same to their inputs. */
function isSameOperation(a: Node, b: Node): boolean {
  if (a.op !== b.op) return false;
  if ((a.op === Opcode.guard && b.op === a.op) || (a.op === Opcode.select && b.op === a.op))
    return a.detail.condition === b.detail.condition && a.detail.floatOrder === b.detail.floatOrder;
  if ((a.op === Opcode.instanceOf && b.op === a.op) || (a.op === Opcode.checkCast && b.op === a.op))
    return a.detail.klass === b.detail.klass;
  return a.detail === b.detail;
}

const isEquivalent = (a: Node, b: Node): boolean =>
  isSameOperation(a, b) && a.inputs.every((input, i) => input.origin === b.inputs[i].origin);

class ValueTable {
  private readonly buckets = new Map<number, Node[]>();

  /** An equivalent node that has run whenever `block` does. */
  find(node: Node, block: Block): Node | undefined {
    return this.buckets
      .get(hashOf(node))
      ?.findLast((other) => isEquivalent(other, node) && other.block?.dominates(block));
  }

  add(node: Node): void {
    const hash = hashOf(node);
    const bucket = this.buckets.get(hash);
    if (bucket === undefined) this.buckets.set(hash, [node]);
    else bucket.push(node);
  }
}

/** Replaces the phis that have only one value besides their own. */
export function removeRedundantPhis({ blocks }: Graph): void {
  for (let changed = true; changed; ) {
    changed = false;
    for (const { phis } of blocks) {
      for (const phi of phis) {
        if (phi.replacement !== undefined) continue;
        resolveInputs(phi);
        const only = phi.inputs.find((input) => input.origin !== phi);
        if (!phi.inputs.every((input) => input === only || input.origin === phi)) continue;
        phi.replacement = only;
        changed = true;
      }
    }
  }
}

export function numberValues(graph: Graph): void {
  for (let hasCutEdges = true; hasCutEdges; ) {
    removeRedundantPhis(graph);
    hasCutEdges = sweep(graph);
    if (hasCutEdges) graph.analyze();
  }
  removeRedundantPhis(graph);
  graph.resolve();
}

function sweep(graph: Graph): boolean {
  const table = new ValueTable();
  const factsAtEnd: Facts[] = [];
  let hasCutEdges = false;
  for (const block of graph.blocks) {
    let facts = factsAtStart(block, factsAtEnd);
    const branch = block.predecessors[0]?.end;
    if (branch?.op === Opcode.branch) {
      const fact = asGuard(graph, branch, branch.block?.successors[0] === block);
      fact.block = block;
      table.add(fact);
    }
    for (const node of block.nodes) {
      if (node.replacement !== undefined) continue;
      resolveInputs(node);
      const simpler = isLoad(node) ? (knownValue(facts, node) ?? node) : simplify(graph, node);
      if (simpler !== node) node.replacement = simpler;
      else if (isShareable(node)) share(table, node, block);
      else facts = factsAfter(facts, node);
    }
    factsAtEnd[block.index] = facts;
    const { end } = block;
    if (end.op === Opcode.branch && decideBranch(graph, table, block, end)) hasCutEdges = true;
  }
  return hasCutEdges;
}

function factsAtStart({ predecessors, loop, isHeader }: Block, factsAtEnd: readonly Facts[]): Facts {
  if (predecessors.length === 0) return [];
  const facts = factsAtEnd[predecessors[0].index];
  if (predecessors.length === 1 || facts.length === 0) return facts;
  if (loop === undefined || !isHeader)
    return facts.filter((fact) => predecessors.every(({ index }) => factsAtEnd[index].includes(fact)));
  const effects = new LoopEffects(loop);
  return facts.filter((fact) => !effects.changes(fact));
}

/** The guard that would pass just when a branch goes the given way. */
function asGuard(graph: Graph, { inputs, detail }: Node<Opcode.branch>, isTaken: boolean): Node {
  return graph.node(
    Opcode.guard,
    Kind.none,
    inputs,
    isTaken ? detail : comparing(negate(detail.condition), detail.floatOrder),
  );
}

function share(table: ValueTable, node: Node, block: Block): void {
  const known = table.find(node, block);
  if (known === undefined) table.add(node);
  else if (!has(node, Effect.checks) || node.kind === Kind.none) node.replacement = known;
  else {
    // What uses the node must still stay below both its input and the earlier check. A branch has no node to name.
    if (node.op === Opcode.guard && node.detail.condition === Condition.notEqual && isNull(node.inputs[1]))
      node.isNonNull = true;
    node.become(Opcode.refine, known.kind === Kind.none ? [node.inputs[0]] : [node.inputs[0], known], undefined);
    node.state = undefined;
  }
}

function decideBranch(graph: Graph, table: ValueTable, block: Block, end: Node<Opcode.branch>): boolean {
  const isKnown = (isTaken: boolean): boolean => table.find(asGuard(graph, end, isTaken), block) !== undefined;
  const outcome = decide(end) ?? (isKnown(true) || (isKnown(false) ? false : undefined));
  if (outcome === undefined) return false;
  const [dropped] = block.successors.splice(outcome ? 1 : 0, 1);
  dropped.removePredecessor(block);
  block.successors[0].frequency = block.frequency;
  end.become(Opcode.goto, [], undefined);
  return true;
}
