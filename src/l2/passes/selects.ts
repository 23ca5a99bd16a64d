// Turns a branch that only chooses between values, and goes both ways, into a choice without a jump.
import { isFloating, Kind } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import type { Graph } from "../ir/graph.ts";
import type { Block, Node } from "../ir/nodes.ts";
import { Opcode } from "../ir/opcodes.ts";
import { isDivision, Operation, operationOf } from "../ir/operations.ts";

/** A branch that goes one way more seldom than this is predicted well enough. */
const MIN_SHARE = 0.15;
const MAX_ARM_NODES = 2;
const MAX_PHIS = 2;

function isCheap({ op, kind, detail }: Node): boolean {
  if (op !== Opcode.arithmetic || isFloating(kind)) return false;
  const operation = operationOf(detail);
  if (operation === Operation.convert) return detail === Op.i2l;
  return !isDivision(operation) && operation !== Operation.narrow && operation !== Operation.compare;
}

export function formSelects(graph: Graph): void {
  for (const block of graph.blocks) {
    const { end, successors: arms, frequency } = block;
    if (end.op !== Opcode.branch || isFloating(end.inputs[0].kind)) continue;
    const join = arms[0].successors[0];
    const isEmptyEnough = ({ nodes, successors, frequency: share }: Block): boolean =>
      successors.length === 1 &&
      successors[0] === join &&
      share >= MIN_SHARE * frequency &&
      nodes.length <= MAX_ARM_NODES + 1 &&
      nodes.slice(0, -1).every(isCheap);
    if (!arms.every(isEmptyEnough)) continue;
    const [first, second] = arms.map((arm) => join.predecessors.indexOf(arm));
    const differing = join.phis.filter(({ inputs }) => inputs[first] !== inputs[second]);
    if (differing.length > MAX_PHIS || differing.some(({ kind }) => isFloating(kind))) continue;
    for (const arm of arms) for (const node of arm.nodes.splice(0, arm.nodes.length - 1)) block.insertBeforeEnd(node);
    for (const { kind, inputs } of differing) {
      inputs[first] = block.insertBeforeEnd(
        graph.node(Opcode.select, kind, [...end.inputs, inputs[first], inputs[second]], end.detail),
      );
    }
    block.nodes.pop();
    block.append(graph.node(Opcode.goto, Kind.none, []));
    arms[0].frequency = frequency;
    arms.pop();
  }
  graph.analyze();
}
