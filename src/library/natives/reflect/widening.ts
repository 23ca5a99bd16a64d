// The conversions that reflection applies to primitive values (JLS 5.1.2).
import { BasicType, letterOf } from "../../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import { exception, type JavaException } from "../../../runtime/objects/exceptions.ts";
import type { Value } from "../../../runtime/objects/values.ts";
import type { Runtime } from "../../../runtime/runtime.ts";

/** Each type widens to the types after it. A char widens as a short does. */
const NUMERIC_ORDER = "BSIJFD";

export const typeMismatch = (): JavaException => exception("IllegalArgumentException", "argument type mismatch");

export function widen(value: Value, from: BasicType, to: BasicType): Value {
  if (from === to) return value;
  const rank = NUMERIC_ORDER.indexOf(from === BasicType.char ? "S" : letterOf(from));
  if (rank < 0 || NUMERIC_ORDER.indexOf(letterOf(to)) <= rank) throw typeMismatch();
  if (to === BasicType.long) return BigInt(value);
  if (to !== BasicType.float) return Number(value);
  return Math.fround(typeof value === "bigint" ? roundedToOdd(value) : (value as number));
}

/** A double that rounds to the same float as the long does: bits that a double would lose become one sticky bit. */
function roundedToOdd(value: bigint): number {
  const nearest = Number(value);
  return Number.isSafeInteger(nearest) || (value & 0x7ffn) === 0n ? nearest : Number((value & ~0x7ffn) | 0x800n);
}

/** The value in a wrapper object, as the primitive type `to`. */
export function unboxAs(vm: Runtime, box: Ref, to: BasicType): Value {
  if (box === NULL) throw exception("IllegalArgumentException");
  const boxed = vm.objects.unbox(box);
  if (boxed === undefined) throw typeMismatch();
  return widen(boxed.value, boxed.type, to);
}
