/** `x - n * y`, where `n` is the integer nearest to `x / y`, and even in a tie. Every step is exact. */
export function IEEEremainder(x: number, y: number): number {
  const divisor = Math.abs(y);
  // Taking out pairs of divisors keeps the parity of n. If a pair overflows, x holds none.
  let rest = Math.abs(x % (2 * divisor));
  if (rest === 0) return x * 0;
  // Doubling the rest is exact or overflows to the right side, where halving a tiny divisor would round.
  if (2 * rest > divisor) {
    rest -= divisor;
    if (2 * rest >= divisor) rest -= divisor;
  }
  return x < 0 ? -rest : rest;
}
