// Replaces an object that is only read and written by the values of its fields. Deoptimization allocates it after all.
import { type BasicType, Kind, kindOf, sizeOf } from "../../classfile/descriptor.ts";
import { ArrayLayout } from "../../heap/layout.ts";
import { current, forEachStateValue, type Graph } from "../ir/graph.ts";
import { type Block, type Node, Opcode, type VirtualState } from "../ir/nodes.ts";
import { isWithin, rangeOf, rangeOfType } from "../ir/ranges.ts";
import { removeDeadCode } from "./cleanup.ts";
import { numberValues } from "./value-numbering.ts";

const MAX_LENGTH = 16;
/** An object that only replaced objects hold is replaced in the next round. */
const MAX_ROUNDS = 4;

class Candidate {
  readonly places: { readonly offset: number; readonly type: BasicType }[] = [];
  /** Where its fields start among the variables. */
  first = 0;

  constructor(
    readonly allocation: Node,
    readonly length: number,
  ) {}

  /** The index in `places` of what a load or store touches, or -1 if that is not known. */
  placeOf({ field, inputs, basicType: type }: Node): number {
    if (field === undefined && (!inputs[1].isConstant || inputs[1].value >>> 0 >= this.length)) return -1;
    if (field !== undefined && !this.allocation.klass?.isSubclassOf(field.owner)) return -1;
    const offset = field?.offset ?? ArrayLayout.elements + inputs[1].value * sizeOf(type);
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

const isAccess = ({ op, field }: Node): boolean =>
  op === Opcode.loadElement || op === Opcode.storeElement || (field !== undefined && !field.isStatic);

function findCandidates({ blocks }: Graph): Map<Node, Candidate> {
  const candidates = new Map<Node, Candidate>();
  for (const { nodes } of blocks) {
    for (const node of nodes) {
      const { op, inputs } = node;
      if (op === Opcode.newInstance) candidates.set(node, new Candidate(node, -1));
      if (op === Opcode.newArray && inputs[0].isConstant && inputs[0].value >>> 0 <= MAX_LENGTH)
        candidates.set(node, new Candidate(node, inputs[0].value));
      for (let i = 0; i < inputs.length && candidates.size > 0; i++) {
        const candidate = candidates.get(inputs[i]);
        if (candidate === undefined) continue;
        const isTruncated =
          op === Opcode.storeElement &&
          inputs[2].kind === Kind.int &&
          !isWithin(rangeOf(inputs[2]), rangeOfType(node.basicType));
        if (i > 0 || !isAccess(node) || isTruncated || candidate.placeOf(node) < 0) candidates.delete(inputs[i]);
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
      values[variable] = graph.phi(block, values[variable].kind, []);
      values[variable].isCarried = block.isHeader;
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
      else if (accessed === undefined) describeVirtuals(node, candidates, values);
      else if (node.kind !== Kind.none) node.replacement = values[accessed.first + accessed.placeOf(node)];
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
