// Replaces an object that is only read and written by the values of its fields. Deoptimization allocates it after all.
import { type BasicType, kindOf, sizeOf } from "../../classfile/descriptor.ts";
import { ArrayLayout } from "../../heap/layout.ts";
import { current, forEachStateValue, type Graph } from "../ir/graph.ts";
import type { Block, Node, VirtualState } from "../ir/nodes.ts";
import { type Access, isAccess, isLoad, Opcode } from "../ir/opcodes.ts";
import { removeDeadCode } from "./cleanup.ts";
import { truncates } from "./memory.ts";
import { numberValues } from "./value-numbering.ts";

const MAX_LENGTH = 16;
/** An object that only replaced objects hold is replaced in the next round. */
const MAX_ROUNDS = 4;

class Candidate {
  readonly places: { readonly offset: number; readonly type: BasicType }[] = [];
  /** Where the object's fields start among the variables. */
  first = 0;

  constructor(
    readonly allocation: VirtualState["allocation"],
    readonly length: number,
  ) {}

  /** The index in `places` of what a load or store touches, or -1 if that is not known. */
  placeOf({ op, detail, inputs }: Access): number {
    if (op === Opcode.loadField || op === Opcode.storeField) {
      const { isStatic, owner, offset, type } = detail.field;
      return !isStatic && this.allocation.detail.isSubclassOf(owner) ? this.placeAt(offset, type) : -1;
    }
    if (!inputs[1].isConstant || inputs[1].detail.low >>> 0 >= this.length) return -1;
    return this.placeAt(ArrayLayout.elements + inputs[1].detail.low * sizeOf(detail.type), detail.type);
  }

  private placeAt(offset: number, type: BasicType): number {
    const index = this.places.findIndex((place) => place.offset === offset);
    return index >= 0 ? index : this.places.push({ offset, type }) - 1;
  }
}

export function replaceScalars(graph: Graph): void {
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const candidates = findCandidates(graph);
    if (candidates.size === 0) return;
    replace(graph, candidates);
    graph.resolve();
    numberValues(graph);
    removeDeadCode(graph);
  }
}

function findCandidates({ blocks }: Graph): Map<Node, Candidate> {
  const candidates = new Map<Node, Candidate>();
  for (const { nodes } of blocks) {
    for (const node of nodes) {
      const { inputs } = node;
      if (node.op === Opcode.newInstance) candidates.set(node, new Candidate(node, -1));
      if (node.op === Opcode.newArray && inputs[0].isConstant && inputs[0].detail.low >>> 0 <= MAX_LENGTH)
        candidates.set(node, new Candidate(node, inputs[0].detail.low));
      for (let i = 0; i < inputs.length && candidates.size > 0; i++) {
        const candidate = candidates.get(inputs[i]);
        if (candidate === undefined) continue;
        if (i > 0 || !isAccess(node) || truncates(node) || candidate.placeOf(node) < 0) candidates.delete(inputs[i]);
      }
    }
  }
  for (const { phis } of blocks) for (const { inputs } of phis) for (const input of inputs) candidates.delete(input);
  return candidates;
}

function replace(graph: Graph, candidates: ReadonlyMap<Node, Candidate>): void {
  /** For each variable, the object that it is a field of. */
  const owners: Candidate[] = [];
  for (const candidate of candidates.values()) {
    candidate.first = owners.length;
    for (const _ of candidate.places) owners.push(candidate);
  }
  const valuesAtEnd: Node[][] = [];
  const merges: { readonly phi: Node; readonly variable: number }[] = [];
  const valuesAtStart = (block: Block): Node[] => {
    const { predecessors } = block;
    const values = predecessors.length === 0 ? [] : valuesAtEnd[predecessors[0].index].slice();
    for (let variable = 0; variable < owners.length && predecessors.length > 1; variable++) {
      const home = owners[variable].allocation.block as Block;
      if (home === block || !home.dominates(block)) continue;
      if (!block.isHeader && predecessors.every(({ index }) => valuesAtEnd[index][variable] === values[variable]))
        continue;
      values[variable] = graph.phi(block, values[variable].kind, [], block.isHeader);
      merges.push({ phi: values[variable], variable });
    }
    return values;
  };

  for (const block of graph.blocks) {
    const values = valuesAtStart(block);
    valuesAtEnd[block.index] = values;
    block.nodes = block.nodes.filter((node) => {
      const allocated = candidates.get(node);
      const accessed = candidates.get(node.inputs[0]);
      if (allocated !== undefined)
        for (const [i, { type }] of allocated.places.entries())
          values[allocated.first + i] = graph.constant(kindOf(type), 0);
      else if (accessed === undefined || !isAccess(node)) describeVirtuals(node, candidates, values);
      else if (isLoad(node)) node.replacement = values[accessed.first + accessed.placeOf(node)];
      else values[accessed.first + accessed.placeOf(node)] = current(node.inputs[node.inputs.length - 1]);
      return allocated === undefined && accessed === undefined;
    });
  }
  for (const { phi, variable } of merges)
    phi.inputs = (phi.block as Block).predecessors.map(({ index }) => valuesAtEnd[index][variable]);
  // What is left of an allocation only names the object in states.
  for (const allocation of candidates.keys())
    Object.assign(allocation, { state: undefined, virtuals: undefined, block: undefined, inputs: [] });
}

function describeVirtuals(node: Node, candidates: ReadonlyMap<Node, Candidate>, values: readonly Node[]): void {
  if (node.state === undefined) return;
  const added: VirtualState[] = [];
  forEachStateValue(node, (value) => {
    const candidate = candidates.get(value);
    if (candidate === undefined || added.some(({ allocation }) => allocation === value)) return;
    const { allocation, length, places, first } = candidate;
    added.push({ allocation, length, places, values: values.slice(first, first + places.length) });
  });
  if (added.length > 0) node.virtuals = [...(node.virtuals ?? []), ...added];
}
