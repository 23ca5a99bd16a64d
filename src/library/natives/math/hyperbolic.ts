import { powerOfTwo } from "./words.ts";

/** fdlibm's exp(1), one unit in the last place above `Math.E`. */
const EXP_OF_ONE = Math.E + 2 * Number.EPSILON;

/** V8's cosh is fdlibm's, except that the exp beneath it answers `Math.E` for 1. */
export function cosh(x: number): number {
  return Math.abs(x) === 1 ? 0.5 * EXP_OF_ONE + 0.5 / EXP_OF_ONE : Math.cosh(x);
}

export function tanh(x: number): number {
  const size = Math.abs(x);
  if (size < powerOfTwo(-55)) return x;
  if (size >= 22) return Math.sign(x);
  const t = Math.expm1(size >= 1 ? 2 * size : -2 * size);
  return Math.sign(x) * (size >= 1 ? 1 - 2 / (t + 2) : -t / (t + 2));
}
