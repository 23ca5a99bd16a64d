// What `-XX:+VerifyIR` demands of the graph after each pass.
import { Kind } from "../../classfile/descriptor.ts";
import { forEachStateValue, type Graph } from "./graph.ts";
import type { Block, Node } from "./nodes.ts";
import { Effect, has, Opcode } from "./opcodes.ts";
import { describeNode, nameOf } from "./printer.ts";

const SUCCESSOR_COUNTS: Readonly<Partial<Record<Opcode, number>>> = { [Opcode.goto]: 1, [Opcode.branch]: 2 };

/** What is wrong with the graph's form, if anything. */
export function checkGraph(graph: Graph): string[] {
  const faults: string[] = [];
  const defined = new Set<Node>(graph.parameters);
  const isAvailable = (value: Node, block: Block): boolean =>
    value.isConstant || (defined.has(value) && value.kind !== Kind.none && (value.block as Block).dominates(block));
  for (const block of graph.blocks) {
    const fault = (text: string): number => faults.push(`B${block.id}: ${text}`);
    const { successors, end } = block;
    if (end.op !== Opcode.switch && successors.length !== (SUCCESSOR_COUNTS[end.op] ?? 0))
      fault("has the wrong number of successors");
    for (const successor of successors) {
      if (!successor.predecessors.includes(block)) fault(`is not a predecessor of B${successor.id}`);
      if (successors.length > 1 && successor.predecessors.length > 1) fault(`has a critical edge to B${successor.id}`);
      if (successor.index <= block.index && !successor.dominates(block))
        fault(`enters the loop at B${successor.id} from the side`);
    }
    for (const phi of block.phis) defined.add(phi);
    for (const node of block.nodes) {
      const complain = (text: string): number => fault(`${describeNode(node)}: ${text}`);
      if (node.block !== block) complain("names another block");
      if (has(node, Effect.endsBlock) !== (node === end)) complain("is out of place");
      if (has(node, Effect.checks | Effect.stops) && node.state === undefined) complain("has no state");
      for (const input of node.inputs) if (!isAvailable(input, block)) complain(`${nameOf(input)} is not available`);
      forEachStateValue(node, (value) => {
        if (!isAvailable(value, block) && !node.virtuals?.some(({ allocation }) => allocation === value))
          complain(`${nameOf(value)} is not available to its state`);
      });
      defined.add(node);
    }
  }
  for (const { id, phis, predecessors } of graph.blocks) {
    for (const phi of phis) {
      const fits = (input: Node, i: number): boolean => input.kind === phi.kind && isAvailable(input, predecessors[i]);
      if (phi.inputs.length !== predecessors.length || !phi.inputs.every(fits))
        faults.push(`B${id}: ${describeNode(phi)} does not fit its edges`);
    }
  }
  return faults;
}
