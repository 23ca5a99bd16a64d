// Which loads a node can change, and which values are known to be in memory.
import { Acc } from "../../classfile/access.ts";
import { BasicType, Kind } from "../../classfile/descriptor.ts";
import type { Field } from "../../runtime/classes/field.ts";
import { isTrustedFinal } from "../frontend/known-values.ts";
import { current } from "../ir/graph.ts";
import { type Loop, type Node, Opcode } from "../ir/nodes.ts";
import { isWithin, rangeOf, rangeOfType } from "../ir/ranges.ts";
import { isAllocation } from "../ir/simplify.ts";

/** Accesses to different fields, or to elements of different types, never touch the same memory. */
type AliasClass = Field | BasicType;

const MAX_FACTS = 40;

export const isLoad = ({ op }: Node): boolean => op === Opcode.loadField || op === Opcode.loadElement;
const isStore = ({ op }: Node): boolean => op === Opcode.storeField || op === Opcode.storeElement;
const aliasClassOf = ({ field, basicType }: Node): AliasClass =>
  field ?? (basicType === BasicType.boolean ? BasicType.byte : basicType);

const isDeclaredVolatile = ({ field }: Node): boolean => field !== undefined && (field.flags & Acc.VOLATILE) !== 0;

/** The collector clears a referent, as another thread might. */
const isVolatile = (node: Node): boolean =>
  isDeclaredVolatile(node) || (node.field?.name === "referent" && node.field.owner.loader.isBoot);

/** Whether memory may have changed in any way by the time that the node is done, if only by another thread's doing. */
export function isBarrier(node: Node): boolean {
  const { op } = node;
  if (op === Opcode.checkInitialized) return true;
  if (op === Opcode.unsafeLoad) return node.isVolatile;
  // The memory model lets a later load pass a volatile store, but HotSpot does not, and racy programs rely on that.
  if (op === Opcode.storeField) return isDeclaredVolatile(node);
  return (
    (op > Opcode.unsafeLoad && op <= Opcode.call && op !== Opcode.monitorExit) ||
    (op === Opcode.loadField && isVolatile(node))
  );
}

const survivesBarriers = ({ field }: Node): boolean => field !== undefined && isTrustedFinal(field);

/** What one run of a loop may change. */
export class LoopEffects {
  private readonly written = new Set<AliasClass>();
  private readonly hasBarrier: boolean = false;

  constructor({ blocks }: Loop) {
    for (const { nodes } of blocks) {
      for (const node of nodes) {
        if (isStore(node)) this.written.add(aliasClassOf(node));
        if (isBarrier(node)) this.hasBarrier = true;
      }
    }
  }

  changes(access: Node): boolean {
    return this.written.has(aliasClassOf(access)) || (this.hasBarrier && !survivesBarriers(access));
  }
}

/** The loads and stores whose values memory still holds, oldest first. */
export type Facts = Node[];

const addressLength = (access: Node): number => access.inputs.length - (isStore(access) ? 1 : 0);
const partOf = (access: Node, i: number): Node => current(access.inputs[i]).origin;

function isSamePlace(a: Node, b: Node): boolean {
  if (aliasClassOf(a) !== aliasClassOf(b)) return false;
  for (let i = addressLength(a) - 1; i >= 0; i--) if (partOf(a, i) !== partOf(b, i)) return false;
  return true;
}

function mayBeSamePlace(a: Node, b: Node): boolean {
  if (aliasClassOf(a) !== aliasClassOf(b)) return false;
  for (let i = addressLength(a) - 1; i >= 0; i--) {
    const first = partOf(a, i);
    const second = partOf(b, i);
    if (first !== second && (first.isConstant ? second.isConstant : isAllocation(first) && isAllocation(second)))
      return false;
  }
  return true;
}

/** The value that `load` would give, if that is known. */
export function knownValue(facts: Facts, load: Node): Node | undefined {
  const fact = facts.find((other) => isSamePlace(other, load));
  return fact === undefined || isLoad(fact) ? fact : current(fact.inputs[fact.inputs.length - 1]);
}

export function factsAfter(facts: Facts, node: Node): Facts {
  if (isBarrier(node)) return facts.filter(survivesBarriers);
  if (!isLoad(node) && !isStore(node)) return facts;
  const kept = isLoad(node) ? facts.slice(-MAX_FACTS) : facts.filter((fact) => !mayBeSamePlace(fact, node));
  const value = node.inputs[node.inputs.length - 1];
  const isTruncated =
    node.op === Opcode.storeElement &&
    value.kind === Kind.int &&
    !isWithin(rangeOf(value), rangeOfType(node.basicType));
  if (!isTruncated && !isVolatile(node)) kept.push(node);
  return kept;
}
