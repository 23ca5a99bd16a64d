// Hands most runs of a counted loop over arrays to one node that does many at once. The loop does the runs left over.
import { BasicType, Kind, sizeOf } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { Condition } from "../../jit/conditions.ts";
import type { Capabilities, Vectors } from "../capabilities.ts";
import type { Graph } from "../ir/graph.ts";
import type { Loop, Node } from "../ir/nodes.ts";
import { comparing, Opcode, type VectorPlan, type VectorStep } from "../ir/opcodes.ts";
import { computes, isShift, operationOf } from "../ir/operations.ts";
import type { L2Settings } from "../settings.ts";
import { asSimpleLoop, type CountedLoop } from "./counted-loops.ts";

/** A shorter loop would not make up for the registers that the node costs. */
const MIN_TRIPS = 24;
const REDUCTIONS: ReadonlySet<Op> = new Set([Op.iadd, Op.ladd, Op.iand, Op.land, Op.ior, Op.lor, Op.ixor, Op.lxor]);

type ElementAccess = Node<Opcode.loadElement | Opcode.storeElement>;

/** A plan whose steps are still the loop's own nodes. `streams` has one access of each array and index. */
interface Draft extends Omit<VectorPlan, "streamCount" | "streamOf"> {
  readonly streams: readonly ElementAccess[];
}

const isElementAccess = (node: Node): node is ElementAccess =>
  node.op === Opcode.loadElement || node.op === Opcode.storeElement;

export function vectorizeLoops(graph: Graph, _: L2Settings, { vectors }: Capabilities): void {
  if (vectors === undefined) return;
  for (const loop of graph.loops) {
    const counted = asSimpleLoop(loop, MIN_TRIPS);
    if (counted?.stride !== 1) continue;
    const plan = planFor(loop, counted, vectors);
    if (plan !== undefined) vectorize(graph, loop, counted, plan, vectors.bytes / plan.laneSize);
  }
}

/** Undefined unless each of the loop's nodes is an index that rises with the counter, or works on elements of one size. */
function planFor(loop: Loop, { counter }: CountedLoop, vectors: Vectors): Draft | undefined {
  const body = loop.blocks[1].nodes.slice(0, -1);
  const accesses = body.filter(isElementAccess);
  const [accumulator, ...others] = loop.header.phis.filter((phi) => phi !== counter);
  if (accesses.length === 0 || others.length > 0) return undefined;
  const laneSize = sizeOf(accesses[0].detail.type);
  const reduction: Node | undefined = accumulator?.inputs[1];
  if (reduction !== undefined && reduction.op !== Opcode.arithmetic) return undefined;
  const isInvariant = (node: Node): boolean => !loop.contains(node.block);
  const indexes = new Set<Node>([counter]);
  const steps: VectorStep[] = [];
  const scalars = new Set<Node>();
  const isLanes = (input: Node): boolean =>
    steps.some((step) => step === input) ? input !== reduction : isInvariant(input) && scalars.add(input).size > 0;
  const fits = (node: Node): node is VectorStep => {
    const { op, inputs, detail } = node;
    if (op === Opcode.loadElement || op === Opcode.storeElement) {
      const { type } = detail;
      const isPlain = sizeOf(type) === laneSize && type !== BasicType.reference && type !== BasicType.boolean;
      return (
        isPlain && isInvariant(inputs[0]) && indexes.has(inputs[1]) && (op === Opcode.loadElement || isLanes(inputs[2]))
      );
    }
    if (op !== Opcode.arithmetic || !vectors.hasOperation(detail, laneSize)) return false;
    if (node === reduction)
      return (
        REDUCTIONS.has(detail) &&
        laneSize >= 4 &&
        inputs.includes(accumulator) &&
        isLanes(inputs[inputs[0] === accumulator ? 1 : 0])
      );
    return isShift(operationOf(detail)) ? inputs[1].isConstant && isLanes(inputs[0]) : inputs.every(isLanes);
  };
  for (const node of body) {
    const [first, second] = node.inputs;
    const isIndex =
      computes(node, Op.iadd) && (indexes.has(first) ? isInvariant(second) : indexes.has(second) && isInvariant(first));
    if (isIndex) indexes.add(node);
    else if (fits(node)) steps.push(node);
    else return undefined;
  }
  const streams = accesses.filter((access) => accesses.find((other) => isSameStream(access, other)) === access);
  if (reduction !== undefined && !steps.includes(reduction)) return undefined;
  if (!vectors.hasRoomFor(streams.length, scalars.size, steps.length)) return undefined;
  return { laneSize, streams, scalars: [...scalars], steps, reduction };
}

const isSameStream = (a: Node, b: Node): boolean => a.inputs[0] === b.inputs[0] && a.inputs[1] === b.inputs[1];

function vectorize(graph: Graph, loop: Loop, { counter, limit }: CountedLoop, plan: Draft, lanes: number): void {
  const { preheader, header } = loop;
  const { streams, steps, scalars, reduction } = plan;
  // Runs can overlap only where one array is written at one index and used at another.
  const conflicts = steps
    .filter((step) => step.op === Opcode.storeElement)
    .flatMap(({ inputs, detail }) =>
      streams
        .filter((other) => other.detail.type === detail.type && other.inputs[1] !== inputs[1])
        .map((other) => [inputs[0], other.inputs[0]]),
    );
  if (conflicts.some(([written, used]) => written === used)) return;
  const arithmetic = (op: Op, ...inputs: Node[]): Node =>
    preheader.insertBeforeEnd(graph.arithmetic(op, inputs[0].kind, inputs));
  const noneIf = (condition: Condition, compared: Node[], otherwise: Node): Node =>
    preheader.insertBeforeEnd(
      graph.node(Opcode.select, Kind.int, [...compared, graph.int(0), otherwise], comparing(condition)),
    );
  const start = counter.inputs[0];
  const atStart = (index: Node): Node =>
    index === counter ? start : loop.contains(index.block) ? arithmetic(Op.iadd, ...index.inputs.map(atStart)) : index;

  const whole = arithmetic(Op.iand, arithmetic(Op.isub, limit, start), graph.int(-lanes));
  const count = conflicts.reduce(
    (runs, arrays) => noneIf(Condition.equal, arrays, runs),
    noneIf(Condition.lessOrEqual, [limit, start], whole),
  );
  const inputs = [count, ...streams.flatMap(({ inputs: [array, index] }) => [array, atStart(index)]), ...scalars];
  const node = preheader.insertBeforeEnd(
    graph.node(Opcode.vectorLoop, reduction?.kind ?? Kind.none, inputs, detach(graph, plan)),
  );
  for (const phi of header.phis)
    phi.inputs[0] =
      phi === counter || reduction === undefined
        ? arithmetic(Op.iadd, start, count)
        : arithmetic(reduction.detail, phi.inputs[0], node);
  for (const block of loop.blocks) block.frequency = 4 * preheader.frequency;
}

/** Gives the plan copies of its steps, since later passes may rewrite the loop's own nodes. */
function detach(graph: Graph, { laneSize, streams, scalars, steps, reduction }: Draft): VectorPlan {
  const copies = new Map<Node, VectorStep>();
  const streamOf = new Map<Node, number>();
  let copiedReduction: VectorPlan["reduction"];
  for (const step of steps) {
    const copy = graph.copy(
      step,
      step.inputs.map((input) => copies.get(input) ?? input),
    );
    copies.set(step, copy);
    if (copy.op !== Opcode.arithmetic)
      streamOf.set(
        copy,
        streams.findIndex((stream) => isSameStream(step, stream)),
      );
    else if (step === reduction) copiedReduction = copy;
  }
  return {
    laneSize,
    streamCount: streams.length,
    streamOf,
    scalars,
    steps: [...copies.values()],
    reduction: copiedReduction,
  };
}
