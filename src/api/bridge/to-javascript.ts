// Makes JavaScript values of Java's. No Java code runs here, and no object moves.
import { BasicType } from "../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../heap/layout.ts";
import { BoxField } from "../../runtime/library/fields.ts";
import { readValue, type Value } from "../../runtime/objects/values.ts";
import type { Bridge } from "./bridge.ts";
import { fromPrimitive } from "./primitives.ts";
import { copyOf } from "./typed-arrays.ts";

export function toJavaScript(bridge: Bridge, type: BasicType, value: Value): unknown {
  if (type !== BasicType.reference) return fromPrimitive(value, type);
  const ref = value as Ref;
  if (ref === NULL) return null;
  const { vm, classes } = bridge;
  const klass = vm.klassOf(ref);
  if (klass === classes.string) return vm.strings.text(ref);
  if (klass.element?.isPrimitive) return copyOf(vm, ref);
  const boxed = classes.primitiveOf(klass);
  if (boxed !== undefined)
    return fromPrimitive(readValue(vm.arena, boxed, ref + klass.offsetOf(BoxField.value)), boxed);
  return bridge.faces.wrap(ref);
}
