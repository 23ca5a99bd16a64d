import { BasicType, Kind } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { Condition } from "../../jit/conditions.ts";
import { Intrinsic } from "../../jit/intrinsics.ts";
import type { Graph } from "./graph.ts";
import { type Block, type Node, Opcode } from "./nodes.ts";
import { longOf } from "./simplify.ts";

/** A constant's value, or else the first letter of the kind and the id. */
export function nameOf(node: Node): string {
  const { kind, value, high } = node;
  if (!node.isConstant) return `${"ilfda_"[kind]}${node.id}`;
  if (kind === Kind.reference) return value === 0 ? "null" : `<${node.type?.binaryName}>`;
  if (kind === Kind.int || kind === Kind.long) return kind === Kind.int ? `${value}` : `${longOf(node)}L`;
  const { buffer } = Int32Array.of(value, high);
  return kind === Kind.float ? `${new Float32Array(buffer)[0]}f` : `${new Float64Array(buffer)[0]}d`;
}

function detailOf({ op, condition, klass, field, call, intrinsic, basicType, cases }: Node): string | undefined {
  if (op === Opcode.guard || op === Opcode.branch || op === Opcode.select) return Condition[condition];
  if (field !== undefined) return `${field.owner.binaryName}.${field.name}`;
  if (call !== undefined) return call.target === undefined ? `virtual ${call.resolved}` : `${call.target}`;
  return (
    klass?.binaryName ??
    (intrinsic === undefined ? undefined : Intrinsic[intrinsic]) ??
    cases?.keys.join(",") ??
    (basicType === BasicType.void ? undefined : BasicType[basicType])
  );
}

export function describeNode(node: Node): string {
  const { state, virtuals } = node;
  const parts = [
    node.op === Opcode.arithmetic ? Op[node.bytecode] : Opcode[node.op],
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
