// What the class library and the heap let the compiler know of a value.
import { type BasicType, basicTypeOf, Kind } from "../../classfile/descriptor.ts";
import type { Address, Ref } from "../../heap/layout.ts";
import { bitsAt } from "../../jit/linkage.ts";
import type { Field } from "../../runtime/classes/field.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Graph } from "../ir/graph.ts";
import type { Node } from "../ir/nodes.ts";

const STABLE = "Ljdk/internal/vm/annotation/Stable;";
const TRUSTED_CLASSES =
  /^(java\/lang\/(invoke\/|String$|StringConcatHelper\$|ScopedValue$|Integer$|Long$|Short$|Byte$|Character$|Boolean$|Float$|Double$)|sun\/invoke\/|jdk\/internal\/foreign\/|jdk\/internal\/reflect\/(Direct|MethodHandle)|java\/util\/concurrent\/atomic\/Atomic\w+FieldUpdater\$)/;

/** Whether a final instance field is safe from reflection. A call site's target is final in name only. */
export function isTrustedFinal({ isFinal, isStatic, owner }: Field): boolean {
  if (!isFinal || isStatic) return false;
  if (owner.isHidden) return true;
  return owner.loader.isBoot && TRUSTED_CLASSES.test(owner.name) && owner.name !== "java/lang/invoke/CallSite";
}

/** Whether the library promises to change the field, and the elements of its arrays, only from their defaults. */
export const isStable = ({ owner, info }: Field): boolean =>
  owner.loader.isBoot && info !== undefined && owner.file?.annotationTypes(info.attributes).includes(STABLE) === true;

/** The current value of a field or an element. Undefined if it is the default, unless `mayBeDefault`. */
export function valueAt(
  graph: Graph,
  type: BasicType,
  at: Address,
  mayBeDefault: boolean,
  stableDimensions: number,
): Node | undefined {
  const { kind, low, high } = bitsAt(graph.vm, type, at);
  if (!mayBeDefault && (low | high) === 0) return undefined;
  if (kind !== Kind.reference) return graph.constant(kind, low, high);
  const node = graph.object(low as Ref);
  node.detail.stableDimensions = Math.max(node.detail.stableDimensions, stableDimensions);
  return node;
}

/** The class that values of a declared type are sure to have. The verifier does not vouch for interfaces. */
export function declaredType(vm: Runtime, from: Klass, descriptor: string): Klass | undefined {
  if (descriptor[0] === "[") {
    const element =
      descriptor.length === 2
        ? vm.primitiveClasses[basicTypeOf(descriptor[1])]
        : declaredType(vm, from, descriptor.slice(1));
    return element?.array;
  }
  // The accessors that reflection generates are not verified.
  if (descriptor[0] !== "L" || from.isMagic) return undefined;
  const klass = from.loader.classes.get(descriptor.slice(1, -1));
  return klass?.isInterface ? undefined : klass;
}
