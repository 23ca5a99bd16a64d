// Argument reduction for sine and cosine. Where each step rounds is part of StrictMath's contract: a more exact
// remainder would change the last bit of some results.
import { exponentOf, highWord, powerOfTwo } from "./words.ts";

/** An angle as `quadrant * π/2 + head + tail`, with `head` within about π/4 of zero and `tail` below its last bit. */
export interface Reduced {
  quadrant: number;
  head: number;
  tail: number;
}

const HALF_PI = Math.PI / 2;

/** For a finite `x` above π/4. */
export function reduce(x: number): Reduced {
  const high = highWord(x);
  if (high < highWord(1.5 * HALF_PI)) return reduceOnce(x);
  return high <= highWord((1 << 20) * HALF_PI) ? codyWaite(x) : payneHanek(x);
}

/** π/2 in pieces of 33 bits, whose products with a quadrant are exact, each with all that remains after it. */
const PIECES = [
  { piece: 1.5707963267341256, rest: 6.077100506506192e-11 },
  { piece: 6.077100506303966e-11, rest: 2.0222662487959506e-21 },
  { piece: 2.0222662487111665e-21, rest: 8.4784276603689e-32 },
];

function difference(quadrant: number, exact: number, correction: number): Reduced {
  const head = exact - correction;
  return { quadrant, head, tail: exact - head - correction };
}

function reduceOnce(x: number): Reduced {
  const exact = x - PIECES[0].piece;
  const cancels = highWord(x) === highWord(HALF_PI);
  return cancels ? difference(1, exact - PIECES[1].piece, PIECES[1].rest) : difference(1, exact, PIECES[0].rest);
}

/** The bits that may cancel before the second piece is needed, and the third. */
const TOLERATED_LOSS = [16, 49];

/** Subtracts a multiple of π/2 piece by piece, for as long as the leading bits cancel. */
function codyWaite(x: number): Reduced {
  const quadrant = Math.floor(x * (2 / Math.PI) + 0.5);
  let exact = x - quadrant * PIECES[0].piece;
  let correction = quadrant * PIECES[0].rest;
  if (quadrant >= 32 || highWord(x) === highWord(quadrant * HALF_PI)) {
    for (let i = 1; i < PIECES.length && exponentOf(x) - exponentOf(exact - correction) > TOLERATED_LOSS[i - 1]; i++) {
      const before = exact;
      const step = quadrant * PIECES[i].piece;
      exact = before - step;
      correction = quadrant * PIECES[i].rest - (before - exact - step);
    }
  }
  return difference(quadrant, exact, correction);
}

// Large arguments are handled in digits of 24 bits, so that a double holds a sum of their products exactly.
const DIGIT_BITS = 24;
const RADIX = 1 << DIGIT_BITS;

/** The fraction of 2/π in hexadecimal: enough of it for the largest double. */
const TWO_OVER_PI =
  "a2f9836e4e441529fc2757d1f534ddc0db6295993c439041fe5163abdebbc561b7246e3a424dd2e006492eea09d1921cfe1deb" +
  "1cb129a73ee88235f52ebb4484e99c7026b45f7e413991d639835339f49c845f8bbdf9283b1ff897ffde05980fef2f118b5a0a" +
  "6d1f6d367ecf27cb09b74f463f669e5fea2d7527bac7ebe5f17b3d0739f78a5292ea6bfb5fb11f8d5d0856033046fc7b6babf0" +
  "cfbc209af4361da9e391615ee61b086599855f14a068408dffd8804d73273106061556ca73a8c960e27bc08c6b";

/** The digits of π/2 * 2^23. */
const HALF_PI_DIGITS = [0xc90fda, 0xa22168, 0xc234c4, 0xc6628b, 0x80dc1c];

/** The digits of the fraction that must survive cancellation. */
const GUARD_DIGITS = 4;

const twoOverPiDigit = (i: number): number => (i < 0 ? 0 : Number.parseInt(TWO_OVER_PI.slice(6 * i, 6 * i + 6), 16));

/** Multiplies by 2/π, skipping the digits that add only whole turns. The product's fraction is the remainder. */
function payneHanek(x: number): Reduced {
  const exponent = exponentOf(x) - (DIGIT_BITS - 1);
  const scaled = x * powerOfTwo(-exponent);
  const digits = [scaled, (scaled % 1) * RADIX, ((scaled * RADIX) % 1) * RADIX].map(Math.floor);
  const skipped = Math.max(0, Math.floor((exponent - 3) / DIGIT_BITS));

  let product = 0n;
  let column = skipped;
  for (let wanted = GUARD_DIGITS + 1; ; ) {
    for (; wanted > 0; wanted--, column++) {
      const sum = digits.reduce((total, digit, i) => total + digit * twoOverPiDigit(column - i), 0);
      product = (product << BigInt(DIGIT_BITS)) + BigInt(sum);
    }
    const fractionBits = DIGIT_BITS * column - exponent;
    const fraction = BigInt.asIntN(fractionBits, product);
    const magnitude = digitsOf(fraction < 0n ? -fraction : fraction);
    wanted = GUARD_DIGITS + 1 - magnitude.length;
    if (wanted > 0) continue;

    const quadrant = Number(((product - fraction) >> BigInt(fractionBits)) & 3n);
    const unit = powerOfTwo(DIGIT_BITS * (magnitude.length - 1) - fractionBits);
    return timesHalfPi(quadrant, magnitude, fraction < 0n ? -unit : unit);
  }
}

/** The most significant comes first. */
function digitsOf(value: bigint): number[] {
  const digits: number[] = [];
  for (let rest = value; rest > 0n; rest >>= BigInt(DIGIT_BITS))
    digits.unshift(Number(BigInt.asUintN(DIGIT_BITS, rest)));
  return digits;
}

/** Turns a fraction of a quadrant into radians. `unit` is the weight of the first digit. */
function timesHalfPi(quadrant: number, digits: number[], unit: number): Reduced {
  const columns = digits.map((_, column) => {
    const sum = HALF_PI_DIGITS.reduce(
      (total, digit, i) => (i > column ? total : total + digit * digits[column - i]),
      0,
    );
    return sum * unit * powerOfTwo(1 - DIGIT_BITS * (column + 1));
  });
  const head = columns.reduceRight((total, value) => total + value, 0);
  return { quadrant, head, tail: columns.reduce((total, value) => total + value, -head) };
}
