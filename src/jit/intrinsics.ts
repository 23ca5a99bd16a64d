// The library's methods that are an instruction or two. Both compilers emit them in place of a call, where the target
// supports them. This file says which method is which intrinsic, and each target has the instructions.
import type { Method } from "../runtime/classes/method.ts";

/** A function of its arguments alone, named as its methods are. The kind of the first argument tells overloads apart. */
export enum Intrinsic {
  abs,
  min,
  max,
  sqrt,
  rint,
  floor,
  ceil,
  multiplyHigh,
  unsignedMultiplyHigh,
  addExact,
  subtractExact,
  multiplyExact,
  bitCount,
  numberOfLeadingZeros,
  numberOfTrailingZeros,
  rotateLeft,
  rotateRight,
  reverseBytes,
  compress,
  expand,
  floatToRawIntBits,
  intBitsToFloat,
  doubleToRawLongBits,
  longBitsToDouble,
  currentThread,
  getClass,
}

/** Whether the intrinsic's method throws on overflow, so that compiled code needs a way out. */
export const canOverflow = (intrinsic: Intrinsic): boolean =>
  intrinsic === Intrinsic.addExact || intrinsic === Intrinsic.subtractExact || intrinsic === Intrinsic.multiplyExact;

/** The descriptors of the methods that an intrinsic stands for, in one class. */
type Overloads = Readonly<Partial<Record<keyof typeof Intrinsic, readonly string[]>>>;

const INTEGER_PAIRS = ["(II)I", "(JJ)J"];

export const METHODS: ReadonlyMap<string, Overloads> = new Map<string, Overloads>([
  [
    "java/lang/Math",
    {
      abs: ["(I)I", "(J)J", "(F)F", "(D)D"],
      min: INTEGER_PAIRS,
      max: INTEGER_PAIRS,
      sqrt: ["(D)D"],
      rint: ["(D)D"],
      floor: ["(D)D"],
      ceil: ["(D)D"],
      multiplyHigh: ["(JJ)J"],
      unsignedMultiplyHigh: ["(JJ)J"],
      addExact: INTEGER_PAIRS,
      subtractExact: INTEGER_PAIRS,
      multiplyExact: INTEGER_PAIRS,
    },
  ],
  ["java/lang/StrictMath", { sqrt: ["(D)D"] }],
  ["java/lang/Integer", bitOperations("I")],
  ["java/lang/Long", bitOperations("J")],
  ["java/lang/Float", { floatToRawIntBits: ["(F)I"], intBitsToFloat: ["(I)F"] }],
  ["java/lang/Double", { doubleToRawLongBits: ["(D)J"], longBitsToDouble: ["(J)D"] }],
  ["java/lang/Thread", { currentThread: ["()Ljava/lang/Thread;"] }],
  ["java/lang/Object", { getClass: ["()Ljava/lang/Class;"] }],
]);

function bitOperations(T: string): Overloads {
  return {
    bitCount: [`(${T})I`],
    numberOfLeadingZeros: [`(${T})I`],
    numberOfTrailingZeros: [`(${T})I`],
    rotateLeft: [`(${T}I)${T}`],
    rotateRight: [`(${T}I)${T}`],
    reverseBytes: [`(${T})${T}`],
    compress: [`(${T}${T})${T}`],
    expand: [`(${T}${T})${T}`],
  };
}

/** The intrinsic that a method is, whether or not the target supports it. */
export function intrinsicOf({ owner, name, descriptor }: Method): Intrinsic | undefined {
  const overloads = owner.loader.isBoot ? METHODS.get(owner.name) : undefined;
  if (overloads === undefined || !Object.hasOwn(overloads, name)) return undefined;
  const key = name as keyof Overloads;
  return overloads[key]?.includes(descriptor) ? Intrinsic[key] : undefined;
}
