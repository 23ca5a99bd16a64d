// Accesses to memory that another processor may be using. An aligned value goes through a typed array, which moves it in one
// piece where a `DataView` may go byte by byte, and with `isAtomic` through `Atomics`. JavaScript has neither for other values.

import type { Address } from "../../../heap/layout.ts";
import type { Views } from "../native-memory.ts";

/** In bytes. */
export type Size = 1 | 2 | 4;

/** The value is sign-extended. */
export function load({ i8, i16, i32, view }: Views, at: Address, size: Size, isAtomic: boolean): number {
  if (size === 1) return isAtomic ? Atomics.load(i8, at) : i8[at];
  if ((at & (size - 1)) !== 0) return size === 2 ? view.getInt16(at, true) : view.getInt32(at, true);
  if (size === 2) return isAtomic ? Atomics.load(i16, at >>> 1) : i16[at >>> 1];
  return isAtomic ? Atomics.load(i32, at >>> 2) : i32[at >>> 2];
}

export function store({ i8, i16, i32, view }: Views, at: Address, size: Size, value: number, isAtomic: boolean): void {
  if ((at & (size - 1)) !== 0) {
    if (size === 2) view.setInt16(at, value, true);
    else view.setInt32(at, value, true);
  } else if (isAtomic) Atomics.store(size === 1 ? i8 : size === 2 ? i16 : i32, at / size, value);
  else if (size === 1) i8[at] = value;
  else if (size === 2) i16[at >>> 1] = value;
  else i32[at >>> 2] = value;
}

export function load64({ i64, view }: Views, at: Address, isAtomic: boolean): bigint {
  if ((at & 7) !== 0) return view.getBigInt64(at, true);
  return isAtomic ? Atomics.load(i64, at >>> 3) : i64[at >>> 3];
}

export function store64({ i64, view }: Views, at: Address, value: bigint, isAtomic: boolean): void {
  if ((at & 7) !== 0) view.setBigInt64(at, value, true);
  else if (isAtomic) Atomics.store(i64, at >>> 3, value);
  else i64[at >>> 3] = value;
}

/** Stores `value` if the memory holds `expected`, and returns what the memory held. */
export function exchange32(views: Views, at: Address, expected: number, value: number, isAtomic: boolean): number {
  if (isAtomic && (at & 3) === 0) return Atomics.compareExchange(views.i32, at >>> 2, expected, value);
  const found = load(views, at, 4, false);
  if (found === expected) store(views, at, 4, value, false);
  return found;
}

export function exchange64(views: Views, at: Address, expected: bigint, value: bigint, isAtomic: boolean): bigint {
  if (isAtomic && (at & 7) === 0) return Atomics.compareExchange(views.i64, at >>> 3, expected, value);
  const found = load64(views, at, false);
  if (found === expected) store64(views, at, value, false);
  return found;
}

const fenceWord = new Int32Array(1);

/** JavaScript has no fence, but an atomic update orders the accesses around it. */
export function fence(): void {
  Atomics.add(fenceWord, 0, 0);
}
