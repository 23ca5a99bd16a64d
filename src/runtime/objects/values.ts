// Java values as TypeScript sees them, and their moves to and from the arena.
import { BasicType } from "../../classfile/descriptor.ts";
import type { Arena } from "../../heap/arena.ts";
import type { Address } from "../../heap/layout.ts";

/** A boolean is a `boolean`, a long a `bigint`, a reference a `Ref`, and the rest are numbers. */
export type Value = number | bigint | boolean;

/** Reads an aligned field, array element or stack slot. */
export function readValue(arena: Arena, type: BasicType, at: Address): Value {
  switch (type) {
    case BasicType.boolean:
      return arena.u8[at >>> 0] !== 0;
    case BasicType.byte:
      return arena.i8[at >>> 0];
    case BasicType.char:
      return arena.u16[at >>> 1];
    case BasicType.short:
      return arena.i16[at >>> 1];
    case BasicType.long:
      return arena.i64[at >>> 3];
    case BasicType.float:
      return arena.f32[at >>> 2];
    case BasicType.double:
      return arena.f64[at >>> 3];
    default:
      return arena.i32[at >>> 2];
  }
}

/** Writes an aligned field or array element. A reference in the heap needs `Heap.store` instead. */
export function writeValue(arena: Arena, type: BasicType, at: Address, value: Value): void {
  if (type === BasicType.boolean) arena.u8[at >>> 0] = value ? 1 : 0;
  else if (type === BasicType.byte) arena.i8[at >>> 0] = value as number;
  else if (type === BasicType.char || type === BasicType.short) arena.u16[at >>> 1] = value as number;
  else if (type === BasicType.long) arena.i64[at >>> 3] = value as bigint;
  else if (type === BasicType.float) arena.f32[at >>> 2] = value as number;
  else if (type === BasicType.double) arena.f64[at >>> 3] = value as number;
  else arena.i32[at >>> 2] = value as number;
}

/** Writes an 8-byte stack slot, in which the small types are ints. */
export function writeSlot(arena: Arena, type: BasicType, at: Address, value: Value): void {
  switch (type) {
    case BasicType.boolean:
      arena.setWord(at, value ? 1 : 0);
      break;
    case BasicType.byte:
      arena.setWord(at, ((value as number) << 24) >> 24);
      break;
    case BasicType.char:
      arena.setWord(at, (value as number) & 0xffff);
      break;
    case BasicType.short:
      arena.setWord(at, ((value as number) << 16) >> 16);
      break;
    case BasicType.int:
    case BasicType.reference:
      arena.setWord(at, value as number);
      break;
    case BasicType.void:
      break;
    default:
      writeValue(arena, type, at, value);
  }
}
