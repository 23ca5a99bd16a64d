// Where paths meet, values that differ get phis.
import { Kind } from "../../classfile/descriptor.ts";
import { type Block as BytecodeBlock, isLiveAt, TRACKED_LOCALS } from "../../classfile/type-flow.ts";
import { Bailout } from "../../jit/code-builder.ts";
import type { Graph } from "../ir/graph.ts";
import type { Block, Node } from "../ir/nodes.ts";
import { Opcode } from "../ir/opcodes.ts";
import { isNull } from "../ir/simplify.ts";
import type { Step } from "./flow.ts";
import { Path, type Translation } from "./translation.ts";

/** A loop whose back edges are still to come. */
export interface OpenLoop {
  readonly header: Block;
  /** By slot. */
  readonly phis: readonly (Node | undefined)[];
  readonly locks: number;
}

const UNBALANCED = "its locks differ where paths meet";

export function forgetDeadLocals({ slots }: Path, block: BytecodeBlock, maxLocals: number): void {
  for (let local = 0; local < maxLocals; local++) if (!isLiveAt(block, local)) slots[local] = undefined;
}

export function merge(graph: Graph, paths: readonly Path[]): Path {
  const first = paths[0];
  if (paths.length === 1) return first;
  const block = graph.newBlock(0);
  for (const path of paths) {
    if (path.locks !== first.locks) throw new Bailout(UNBALANCED);
    block.frequency += path.block.frequency;
    graph.jump(path.block, block);
  }
  const slots = first.slots.map((value, slot) => {
    if (value === undefined || paths.every((path) => path.slots[slot] === value)) return value;
    if (paths.some((path) => path.slots[slot]?.kind !== value.kind)) return undefined;
    const values = paths.map((path) => path.slots[slot] as Node);
    return commonRefinement(values) ?? withCommonType(graph.phi(block, value.kind, values, false));
  });
  return new Path(block, slots, first.locks);
}

/** The best known node that all of `values` refine. */
function commonRefinement(values: readonly Node[]): Node | undefined {
  const refines = (value: Node, base: Node): boolean =>
    value === base || (value.origin !== value && refines(value.inputs[0], base));
  for (let base = values[0]; ; base = base.inputs[0]) {
    if (values.every((value) => refines(value, base))) return base;
    if (base.origin === base) return undefined;
  }
}

function withCommonType(phi: Node): Node {
  const objects = phi.kind === Kind.reference ? phi.inputs.filter((input) => !isNull(input)) : [];
  if (objects.length === 0) return phi;
  const { type } = objects[0];
  phi.isNonNull = phi.inputs.every(({ isNonNull }) => isNonNull);
  phi.isExact = objects.every((object) => object.isExact && object.type === type);
  if (type !== undefined && objects.every((object) => object.type?.isSubtypeOf(type))) phi.type = type;
  return phi;
}

/** Goes on from the header of a loop, with a phi for each slot that the loop may change. */
export function openLoop(t: Translation, { writes, trips }: Step): OpenLoop {
  const { graph, path } = t;
  const { maxLocals } = t.method.code;
  const header = graph.newBlock(path.block.frequency * trips);
  graph.jump(path.block, header).state = t.state;
  const phis = path.slots.map((value, slot) => {
    if (value === undefined || (slot < Math.min(maxLocals, TRACKED_LOCALS) && (writes & (1 << slot)) === 0))
      return undefined;
    return graph.phi(header, value.kind, [value], true);
  });
  t.goOn(
    new Path(
      header,
      path.slots.map((value, slot) => phis[slot] ?? value),
      path.locks,
    ),
  );
  t.startInstruction(t.bci);
  t.emit(Opcode.poll, Kind.none, [], { checksStack: false }).state = t.state;
  return { header, phis, locks: path.locks };
}

export function closeLoop(graph: Graph, { header, phis, locks }: OpenLoop, path: Path): void {
  if (path.locks !== locks) throw new Bailout(UNBALANCED);
  graph.jump(path.block, header);
  for (let slot = 0; slot < phis.length; slot++) phis[slot]?.inputs.push(path.slots[slot] as Node);
}
