// Before a short counted loop, puts a copy that does several runs at once. The loop itself does the runs left over.
import { Kind } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { Condition } from "../../jit/conditions.ts";
import type { Graph } from "../ir/graph.ts";
import { type Block, FrameState, type Loop, type Node } from "../ir/nodes.ts";
import { comparing, Effect, has, isAccess, Opcode } from "../ir/opcodes.ts";
import { MIN_INT } from "../ir/ranges.ts";
import { simplify } from "../ir/simplify.ts";
import { asSimpleLoop, type CountedLoop } from "./counted-loops.ts";

const FACTOR = 4;
const MAX_NODES = 20;
/** A loop that goes round less often than this would seldom use the copy. */
const MIN_TRIPS = 12;

export function unrollLoops(graph: Graph): void {
  const count = graph.blocks.length;
  for (const loop of graph.loops) {
    const counted = asSimpleLoop(loop, MIN_TRIPS);
    if (counted === undefined) continue;
    const body = loop.blocks[1].nodes.slice(0, -1);
    const isSimple = body.every(
      (node) => (has(node, Effect.pure | Effect.checks) || isAccess(node)) && node.virtuals === undefined,
    );
    if (isSimple && body.length <= MAX_NODES) unroll(graph, loop, counted, body);
  }
  if (graph.blocks.length > count) graph.analyze();
}

/** The limit of a loop that does `FACTOR` runs at once. */
function limitOfCopy(graph: Graph, preheader: Block, { limit, stride }: CountedLoop): Node {
  const margin = (FACTOR - 1) * stride;
  const least = graph.int(MIN_INT + margin);
  const raised = preheader.insertBeforeEnd(
    graph.node(Opcode.select, Kind.int, [limit, least, least, limit], comparing(Condition.less)),
  );
  return preheader.insertBeforeEnd(graph.arithmetic(Op.iadd, Kind.int, [raised, graph.int(-margin)]));
}

function unroll(graph: Graph, { header, preheader }: Loop, counted: CountedLoop, body: readonly Node[]): void {
  const limit = limitOfCopy(graph, preheader, counted);
  const top = graph.newBlock(header.frequency / FACTOR);
  const copy = graph.newBlock(top.frequency);
  const exit = graph.newBlock(preheader.frequency);
  preheader.successors = [];
  preheader.addSuccessor(top);
  const phis = header.phis.map(({ kind, inputs }) => graph.phi(top, kind, [inputs[0]], true));
  top.append(
    graph.node(
      Opcode.branch,
      Kind.none,
      [phis[header.phis.indexOf(counted.counter)], limit],
      comparing(Condition.less),
    ),
  );
  top.addSuccessor(copy);
  top.addSuccessor(exit);

  let carried: Node[] = phis;
  for (let run = 0; run < FACTOR; run++) {
    const copies = new Map<Node, Node>(header.phis.map((phi, i) => [phi, carried[i]]));
    const copyOf = (node: Node): Node => copies.get(node) ?? node;
    const copyState = (state: FrameState | undefined): FrameState | undefined =>
      state &&
      new FrameState(
        state.scope,
        state.bci,
        state.values.map((value) => value && copyOf(value)),
        copyState(state.caller),
      );
    for (const original of body) {
      const node = graph.copy(original, original.inputs.map(copyOf));
      const simpler = node.op === Opcode.arithmetic ? simplify(graph, node) : node;
      node.state = copyState(original.state);
      copies.set(original, simpler === node ? copy.append(node) : simpler);
    }
    carried = header.phis.map(({ inputs }) => copyOf(inputs[1]));
  }
  graph.jump(copy, top);
  phis.forEach((phi, i) => {
    phi.inputs.push(carried[i]);
    header.phis[i].inputs[0] = phi;
  });
  exit.append(graph.node(Opcode.goto, Kind.none, []));
  exit.successors.push(header);
  header.predecessors[0] = exit;
  for (const block of (header.loop as Loop).blocks) block.frequency = (preheader.frequency * FACTOR) / 2;
}
