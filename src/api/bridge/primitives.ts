// JavaScript's primitive values as Java's.
import { BasicType } from "../../classfile/descriptor.ts";
import type { Value } from "../../runtime/objects/values.ts";

/** A set of primitive types, with a bit for each. */
export type TypeSet = number;

enum Types {
  fromDouble = 1 << BasicType.double,
  fromFloat = fromDouble | (1 << BasicType.float),
  fromLong = fromFloat | (1 << BasicType.long),
  fromInt = fromLong | (1 << BasicType.int),
  fromShort = fromInt | (1 << BasicType.short),
}

export const includes = (types: TypeSet, type: BasicType): boolean => (types & (1 << type)) !== 0;

/** The identity and widening conversions (JLS 5.1.2). */
const WIDER: Partial<Record<BasicType, TypeSet>> = {
  [BasicType.byte]: Types.fromShort,
  [BasicType.short]: Types.fromShort,
  [BasicType.char]: Types.fromInt,
  [BasicType.int]: Types.fromInt,
  [BasicType.long]: Types.fromLong,
  [BasicType.float]: Types.fromFloat,
};

export const widens = (from: BasicType, to: BasicType): boolean => from === to || includes(WIDER[from] ?? 0, to);

/** The types that hold a value without loss. */
export function exactTypes(value: unknown): TypeSet {
  if (typeof value === "number") return typesOfNumber(value);
  if (typeof value === "boolean") return 1 << BasicType.boolean;
  if (typeof value === "string") return value.length === 1 ? 1 << BasicType.char : 0;
  if (typeof value !== "bigint" || BigInt.asIntN(64, value) !== value) return 0;
  const number = Number(value);
  return (1 << BasicType.long) | (BigInt(number) === value ? typesOfNumber(number) : 0);
}

function typesOfNumber(value: number): TypeSet {
  let types = Math.fround(value) === value || Number.isNaN(value) ? Types.fromFloat : Types.fromDouble;
  // Beyond the safe integers, a number may already be another than the one that was meant.
  if (!Number.isSafeInteger(value)) return types;
  types |= 1 << BasicType.long;
  if ((value | 0) === value) types |= 1 << BasicType.int;
  if ((value << 16) >> 16 === value) types |= 1 << BasicType.short;
  if ((value << 24) >> 24 === value) types |= 1 << BasicType.byte;
  if ((value & 0xffff) === value) types |= 1 << BasicType.char;
  return types;
}

/** The type that the value would have as a literal in Java. */
export function literalType(value: number | bigint | boolean): BasicType {
  if (typeof value === "number") return Object.is(value | 0, value) ? BasicType.int : BasicType.double;
  return typeof value === "bigint" ? BasicType.long : BasicType.boolean;
}

/** `type` is one of the value's `exactTypes`. */
export function toPrimitive(value: unknown, type: BasicType): Value {
  if (type === BasicType.long) return BigInt(value as number);
  if (typeof value === "string") return value.charCodeAt(0);
  return typeof value === "bigint" ? Number(value) : (value as Value);
}

export const fromPrimitive = (value: Value, type: BasicType): Value | string | undefined =>
  type === BasicType.char ? String.fromCharCode(value as number) : type === BasicType.void ? undefined : value;
