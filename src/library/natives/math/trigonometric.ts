import { reduce } from "./reduction.ts";
import { fromHighWord, highWord } from "./words.ts";

const needsReduction = (x: number): boolean => highWord(x) > highWord(Math.PI / 4);

export function sin(x: number): number {
  if (!needsReduction(x)) return sineNearZero(x);
  return Math.sign(x) * shiftedSine(Math.abs(x), 0);
}

export function cos(x: number): number {
  return needsReduction(x) ? shiftedSine(Math.abs(x), 1) : cosineNearZero(x, 0);
}

/** The sine of `x + quadrants * π/2`. */
function shiftedSine(x: number, quadrants: number): number {
  if (!Number.isFinite(x)) return Number.NaN;
  const { quadrant, head, tail } = reduce(x);
  const turn = quadrant + quadrants;
  const value = turn & 1 ? cosineNearZero(head, tail) : sineNearZero(head, tail);
  return turn & 2 ? -value : value;
}

// fdlibm's minimax coefficients on [-π/4, π/4]: sin x = x + S3 x³ + x⁵ SINE(x²), and cos x = 1 - x²/2 + x⁴ COSINE(x²).
const S3 = -0.16666666666666632;
const SINE = [
  8.33333333332249e-3, -1.984126982985795e-4, 2.7557313707070068e-6, -2.5050760253406863e-8, 1.58969099521155e-10,
];
const COSINE = [
  4.16666666666666e-2, -1.388888888887411e-3, 2.480158728947673e-5, -2.7557314351390663e-7, 2.087572321298175e-9,
  -1.1359647557788195e-11,
];

function horner(coefficients: number[], x: number): number {
  let sum = 0;
  for (let i = coefficients.length - 1; i >= 0; i--) sum = coefficients[i] + x * sum;
  return sum;
}

/** Below 2^-27, x² is lost in rounding. */
const isTiny = (x: number): boolean => Math.abs(x) < 1 / (1 << 27);

function sineNearZero(x: number, tail?: number): number {
  if (isTiny(x)) return x;
  const square = x * x;
  const cube = square * x;
  const series = horner(SINE, square);
  if (tail === undefined) return x + cube * (S3 + square * series);
  return x - (square * (0.5 * tail - cube * series) - tail - cube * S3);
}

function cosineNearZero(x: number, tail: number): number {
  if (isTiny(x)) return 1;
  const square = x * x;
  const smallTerms = square * (square * horner(COSINE, square)) - x * tail;
  // Taking about x/4 off both 1 and x²/2 is exact, and leaves less to round in their difference.
  const high = highWord(x);
  let shift = 0;
  if (high > highWord(0.78125)) shift = 0.28125;
  else if (high >= highWord(0.3)) shift = fromHighWord(high) / 4;
  return 1 - shift - (0.5 * square - shift - smallTerms);
}

/** What π exceeds `Math.PI` by. */
const PI_TAIL = 1.2246467991473532e-16;

export function atan2(y: number, x: number): number {
  // With a zero, an infinity or a NaN, the answer is NaN or a multiple of π/4, on which all agree.
  if (x === 0 || y === 0 || !Number.isFinite(x) || !Number.isFinite(y)) return Math.atan2(y, x);
  const log2Ratio = (highWord(y) - highWord(x)) >> 20;
  const angle = log2Ratio > 60 ? Math.PI / 2 : Math.atan(Math.abs(y / x));
  return Math.sign(y) * (x > 0 ? angle : Math.PI - (angle - PI_TAIL));
}
