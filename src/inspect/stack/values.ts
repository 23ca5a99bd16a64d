// Turns bits into what a Java programmer would call them. It runs no Java, so it never calls `toString`.
import type { StackSlot } from "../../api/inspection.ts";
import { BasicType, Kind, sizeOf, sourceName } from "../../classfile/descriptor.ts";
import { ArrayLayout, NULL, type Ref } from "../../heap/layout.ts";
import type { Bits } from "../../jit/frame-contents.ts";
import { StringField } from "../../runtime/library/fields.ts";
import { readValue, type Value } from "../../runtime/objects/values.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { quoted } from "../escaping.ts";

export type Decoded = StackSlot["value"];

const SHOWN_CHARACTERS = 200;
const SHOWN_ELEMENTS = 6;
const FLOAT_DIGITS = 9;

/** `descriptor` is the declared type, which tells a boolean or a char from an int. */
export function decode(vm: Runtime, { kind, low, high }: Bits, descriptor?: string): Decoded {
  if (kind === Kind.reference) return low === NULL ? null : describeObject(vm, low as Ref, true);
  if (kind === Kind.int && descriptor === "Z") return low !== 0;
  if (kind === Kind.int) return descriptor === "C" ? primitive(BasicType.char, low) : low;
  const { buffer } = Int32Array.of(low, high);
  if (kind === Kind.long) return primitive(BasicType.long, new BigInt64Array(buffer)[0]);
  if (kind === Kind.float) return primitive(BasicType.float, new Float32Array(buffer)[0]);
  return primitive(BasicType.double, new Float64Array(buffer)[0]);
}

export function primitive(type: BasicType, value: Value): Decoded {
  if (typeof value !== "number") return typeof value === "bigint" ? `${value}` : value;
  if (type === BasicType.char) return `'${quoted(String.fromCharCode(value)).slice(1, -1)}'`;
  if (Object.is(value, -0)) return "-0.0";
  if (!Number.isFinite(value)) return `${value}`;
  for (let digits = 1; type === BasicType.float && digits <= FLOAT_DIGITS; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return shorter;
  }
  return value;
}

export function describeObject(vm: Runtime, object: Ref, showsContents = false): string {
  if (object === NULL) return "null";
  const klass = vm.klassOf(object);
  const name = sourceName(klass.descriptor);
  if (klass === vm.classClass) return `class ${sourceName(vm.klassOfMirror(object).descriptor)}`;
  if (klass.name === "java/lang/String") return describeString(vm, object);
  const boxed = vm.objects.unbox(object);
  if (boxed !== undefined) return `${name} ${primitive(boxed.type, boxed.value)}`;
  if (klass.element === undefined) return name;
  const length = vm.objects.length(object);
  const array = name.replace("[]", `[${length}]`);
  if (length === 0 || !showsContents) return array;
  const { type } = klass.element;
  const elements = Array.from({ length: Math.min(length, SHOWN_ELEMENTS) }, (_, i) => {
    const value = readValue(vm.arena, type, object + ArrayLayout.elements + i * sizeOf(type));
    return type === BasicType.reference ? describeObject(vm, value as Ref) : primitive(type, value);
  });
  return `${array} {${elements.join(", ")}${length > SHOWN_ELEMENTS ? ", ..." : ""}}`;
}

function describeString(vm: Runtime, string: Ref): string {
  if (vm.objects.getRef(string, StringField.value) === NULL) return "java.lang.String, not yet constructed";
  const units = vm.strings.units(string);
  const text = quoted(String.fromCharCode(...units.subarray(0, SHOWN_CHARACTERS)));
  return units.length > SHOWN_CHARACTERS ? `${text}... (${units.length} chars)` : text;
}
