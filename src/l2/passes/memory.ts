// Which loads a node can change, and which values are known to be in memory.
import { Acc } from "../../classfile/access.ts";
import { BasicType, Kind } from "../../classfile/descriptor.ts";
import type { Field } from "../../runtime/classes/field.ts";
import { isTrustedFinal } from "../frontend/known-values.ts";
import { current } from "../ir/graph.ts";
import type { Loop, Node } from "../ir/nodes.ts";
import { type Access, EFFECTS, Effect, isAccess, isLoad, isStore, type Load, Opcode } from "../ir/opcodes.ts";
import { isWithin, rangeOf, rangeOfType } from "../ir/ranges.ts";
import { isAllocation } from "../ir/simplify.ts";

/** Accesses to different fields, or to elements of different types, never touch the same memory. */
type AliasClass = Field | BasicType;

const MAX_FACTS = 40;

function aliasClassOf({ op, detail }: Access): AliasClass {
  if (op === Opcode.loadField || op === Opcode.storeField) return detail.field;
  return detail.type === BasicType.boolean ? BasicType.byte : detail.type;
}

/** The collector clears a referent, as another thread might. */
const isReferent = ({ name, owner }: Field): boolean => name === "referent" && owner.loader.isBoot;

/**
 * Another thread may close an arena wherever this one stops, and a poll is no barrier. So each access of a memory segment
 * reads anew whether its arena is open.
 */
const isLiveness = ({ op, detail }: Access): boolean =>
  op === Opcode.loadField &&
  detail.field.name === "state" &&
  detail.field.owner.name.startsWith("jdk/internal/foreign/");

/** Whether the node orders memory, as its opcode does or because it is a volatile access. */
export function isBarrier(node: Node): boolean {
  const { op, detail } = node;
  if (op === Opcode.unsafeLoad) return detail.isVolatile;
  if (op === Opcode.loadField) return (detail.field.flags & Acc.VOLATILE) !== 0 || isReferent(detail.field);
  // The memory model lets a later load pass a volatile store, but HotSpot does not, and racy programs rely on that.
  if (op === Opcode.storeField) return (detail.field.flags & Acc.VOLATILE) !== 0;
  return (EFFECTS[op] & Effect.orders) !== 0;
}

const survivesBarriers = ({ op, detail }: Access): boolean =>
  (op === Opcode.loadField || op === Opcode.storeField) && isTrustedFinal(detail.field);

/** Whether the node stores an int that its array's elements are too narrow to hold whole. */
export const truncates = (node: Node): boolean =>
  node.op === Opcode.storeElement &&
  node.inputs[2].kind === Kind.int &&
  !isWithin(rangeOf(node.inputs[2]), rangeOfType(node.detail.type));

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

  changes(access: Access): boolean {
    if (isLiveness(access)) return true;
    return this.written.has(aliasClassOf(access)) || (this.hasBarrier && !survivesBarriers(access));
  }
}

/** The loads and stores whose values memory still holds, oldest first. */
export type Facts = Access[];

const addressLength = (access: Access): number => access.inputs.length - (isStore(access) ? 1 : 0);
const partOf = (access: Access, i: number): Node => current(access.inputs[i]).origin;

function isSamePlace(a: Access, b: Access): boolean {
  if (aliasClassOf(a) !== aliasClassOf(b)) return false;
  for (let i = addressLength(a) - 1; i >= 0; i--) if (partOf(a, i) !== partOf(b, i)) return false;
  return true;
}

function mayBeSamePlace(a: Access, b: Access): boolean {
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
export function knownValue(facts: Facts, load: Load): Node | undefined {
  const fact = facts.find((other) => isSamePlace(other, load));
  if (fact !== undefined && isLiveness(load)) return undefined;
  return fact === undefined || isLoad(fact) ? fact : current(fact.inputs[fact.inputs.length - 1]);
}

export function factsAfter(facts: Facts, node: Node): Facts {
  if (isBarrier(node)) return facts.filter(survivesBarriers);
  if (!isAccess(node)) return facts;
  const kept = isLoad(node) ? facts.slice(-MAX_FACTS) : facts.filter((fact) => !mayBeSamePlace(fact, node));
  if (!truncates(node) && !(node.op === Opcode.storeField && isReferent(node.detail.field))) kept.push(node);
  return kept;
}
