// The graph as text, for `-XX:+PrintIR`, listings and the inspector.
import { BasicType, Kind } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { Condition } from "../../jit/conditions.ts";
import { Intrinsic } from "../../jit/intrinsics.ts";
import type { Graph } from "./graph.ts";
import type { Block, Node } from "./nodes.ts";
import { Opcode } from "./opcodes.ts";
import { longOf } from "./simplify.ts";

const PREFIXES: Readonly<Record<Kind, string>> = {
  [Kind.int]: "i",
  [Kind.long]: "l",
  [Kind.float]: "f",
  [Kind.double]: "d",
  [Kind.reference]: "a",
  [Kind.none]: "_",
};

/** A constant's value, or else a letter for the kind and the id. */
export function nameOf(node: Node): string {
  const { kind } = node;
  if (!node.isConstant) return `${PREFIXES[kind]}${node.id}`;
  const { low, high } = node.detail;
  if (kind === Kind.reference) return low === 0 ? "null" : `<${node.type?.binaryName}>`;
  if (kind === Kind.int || kind === Kind.long) return kind === Kind.int ? `${low}` : `${longOf(node)}L`;
  const { buffer } = Int32Array.of(low, high);
  return kind === Kind.float ? `${new Float32Array(buffer)[0]}f` : `${new Float64Array(buffer)[0]}d`;
}

function detailOf({ op, detail }: Node): string | undefined {
  // biome-ignore format: a row for each type of detail.
  switch (op) {
    case Opcode.guard: case Opcode.branch: case Opcode.select:
      return Condition[detail.condition];
    case Opcode.instanceOf: case Opcode.checkCast:
      return detail.klass.binaryName;
    case Opcode.checkClass: case Opcode.checkInitialized: case Opcode.newInstance: case Opcode.newArray: case Opcode.newMultiArray:
      return detail.binaryName;
    case Opcode.loadField: case Opcode.storeField:
      return `${detail.field.owner.binaryName}.${detail.field.name}`;
    case Opcode.loadElement: case Opcode.storeElement: case Opcode.unsafeLoad: case Opcode.unsafeStore: case Opcode.unsafeExchange:
      return BasicType[detail.type];
    case Opcode.intrinsic:
      return Intrinsic[detail];
    case Opcode.call:
      return detail.call.target === undefined ? `virtual ${detail.call.resolved}` : `${detail.call.target}`;
    case Opcode.switch:
      return detail.keys.join(",");
    default:
      return undefined;
  }
}

export function describeNode(node: Node): string {
  const { state, virtuals } = node;
  const parts = [
    node.op === Opcode.arithmetic ? Op[node.detail] : Opcode[node.op],
    detailOf(node),
    ...node.inputs.map(nameOf),
  ];
  if (node.kind !== Kind.none) parts.unshift(nameOf(node), "=");
  if (state !== undefined) parts.push(` @ ${state.scope.method.name}:${state.bci}`);
  for (const { allocation, values } of virtuals ?? [])
    parts.push(`${nameOf(allocation)}{${values.map(nameOf).join(" ")}}`);
  return parts.filter((part) => part !== undefined).join(" ");
}

export function printGraph({ blocks, parameters }: Graph): string[] {
  const names = (list: readonly Block[]): string => list.map(({ id }) => `B${id}`).join(" ");
  const lines = [`parameters ${parameters.map(nameOf).join(" ")}`];
  for (const block of blocks) {
    const from = block.predecessors.length > 0 ? ` from ${names(block.predecessors)}` : "";
    lines.push(`B${block.id}${from}${block.isHeader ? ", loop" : ""}, frequency ${block.frequency.toPrecision(3)}`);
    for (const node of [...block.phis, ...block.nodes]) lines.push(`  ${describeNode(node)}`);
    if (block.successors.length > 0) lines[lines.length - 1] += ` -> ${names(block.successors)}`;
  }
  return lines;
}
