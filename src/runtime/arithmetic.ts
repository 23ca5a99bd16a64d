// Java's arithmetic, where JavaScript's operators are not enough.
import { BasicType } from "../classfile/descriptor.ts";

const TWO_32 = 2 ** 32;

/** `d2i` and `f2i`: NaN gives 0, and the rest clamps. */
export const toInt = (value: number): number =>
  value >= 0x7fffffff ? 0x7fffffff : value <= -0x80000000 ? -0x80000000 : value | 0;

/** The high half of `d2l` and `f2l`. */
export const toLongHigh = (value: number): number => toInt(Math.floor(Math.trunc(value) / TWO_32));

/** The low half of `d2l` and `f2l`. */
export const toLongLow = (value: number): number => (value >= 2 ** 63 ? -1 : value <= -(2 ** 63) ? 0 : value | 0);

export const longToDouble = (high: number, low: number): number => high * TWO_32 + (low >>> 0);

/**
 * `l2f`. Going through a double would round twice, so the low bits that a double loses are first gathered into one
 * sticky bit.
 */
export function longToFloat(high: number, low: number): number {
  const isExact = (high < 0x200000 && high >= -0x200000) || (low & 0x7ff) === 0;
  return Math.fround(longToDouble(high, isExact ? low : (low & ~0x7ff) | 0x800));
}

/** `fcmpl` and `dcmpl` with -1 for `unordered`; `fcmpg` and `dcmpg` with 1. */
export const compare = (a: number, b: number, unordered: number): number =>
  a < b ? -1 : a > b ? 1 : a === b ? 0 : unordered;

/** The high half of the unsigned 64-bit product. */
export function multiplyHigh(a: number, b: number): number {
  const low = (a & 0xffff) * (b & 0xffff);
  const cross = ((a >>> 16) * (b & 0xffff) + (low >>> 16)) >>> 0;
  const other = ((a & 0xffff) * (b >>> 16) + (cross & 0xffff)) >>> 0;
  return (Math.imul(a >>> 16, b >>> 16) + (cross >>> 16) + (other >>> 16)) | 0;
}

/** What `ireturn` or a store makes of an int when the declared type is smaller. */
export function narrow(value: number, type: BasicType): number {
  if (type === BasicType.boolean) return value & 1;
  if (type === BasicType.byte) return (value << 24) >> 24;
  if (type === BasicType.char) return value & 0xffff;
  return type === BasicType.short ? (value << 16) >> 16 : value;
}
