// Where a compiled frame keeps a value, in one integer. L1's items and both compilers' site tables use it.
import { Kind } from "../classfile/descriptor.ts";

/** One of the target's registers, as a number from 0 to 31 that means nothing to shared code. */
export type Register = number;
export const NO_REGISTER: Register = -1;
/** A register, or if negative, a slot at that offset from the frame pointer. */
export type Place = number;

/** The `Kind` in three bits, the `Where` in three, two flags, and a signed payload. */
export type Location = number;

/** Where the value is. Each member says what the payload then means. */
export enum Where {
  /** The value is only in its home slot, if `Flag.atHome` says so, and is otherwise dead. */
  nowhere,
  register,
  /** A constant's bits, sign-extended. Null is a small constant. */
  small,
  /** An index in the code's constants. For a reference, the constant is its root. */
  pooled,
  /** A lower slot, which holds the same value and is no alias itself. */
  alias,
  /** An offset from the frame pointer. */
  spilled,
  /** An index in the site's objects, which have not been allocated. */
  virtual,
}

export enum Flag {
  /** The value is in its slot's home in the frame, wherever else it is. */
  atHome = 64,
  nonNull = 128,
}

export const DEAD: Location = Kind.none;

export const locate = (kind: Kind, where: Where, payload: number): Location => kind | (where << 3) | (payload << 8);
export const kindAt = (location: Location): Kind => location & 7;
export const whereOf = (location: Location): Where => (location >> 3) & 7;
export const payloadOf = (location: Location): number => location >> 8;

export function isConstant(location: Location): boolean {
  const where: Where = (location >> 3) & 7;
  return where === Where.small || where === Where.pooled;
}
