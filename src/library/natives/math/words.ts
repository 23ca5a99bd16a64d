// fdlibm picks its cases by a double's upper 32 bits, so matching it means testing the same bits.

const scratch = new DataView(new ArrayBuffer(8));

/** The exponent and the top 20 bits of the fraction, without the sign. */
export function highWord(x: number): number {
  scratch.setFloat64(0, x);
  return scratch.getInt32(0) & 0x7fffffff;
}

/** The double whose lower 32 bits are zero. */
export function fromHighWord(high: number): number {
  scratch.setInt32(0, high);
  scratch.setInt32(4, 0);
  return scratch.getFloat64(0);
}

export const exponentOf = (x: number): number => (highWord(x) >> 20) - 1023;

/** Exact for a normal result, which `2 ** exponent` is not bound to be. */
export const powerOfTwo = (exponent: number): number => fromHighWord((exponent + 1023) << 20);
