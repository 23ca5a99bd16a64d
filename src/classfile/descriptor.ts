// Descriptors (JVMS 4.3), and the two classifications of types that the VM draws from them: `BasicType` for what
// memory holds, and `Kind` for what a frame's slot holds.

/** The type of a field, parameter or array element. The primitives' numbers are `newarray`'s operands (JVMS 6.5). */
export enum BasicType {
  boolean = 4,
  char = 5,
  float = 6,
  double = 7,
  byte = 8,
  short = 9,
  int = 10,
  long = 11,
  reference = 12,
  void = 14,
}

export const PRIMITIVE_TYPES: readonly BasicType[] = [
  BasicType.boolean,
  BasicType.char,
  BasicType.float,
  BasicType.double,
  BasicType.byte,
  BasicType.short,
  BasicType.int,
  BasicType.long,
];

/** The types that a field or an array element can have. */
export const VALUE_TYPES: readonly BasicType[] = [...PRIMITIVE_TYPES, BasicType.reference];

/**
 * What a local or operand-stack slot holds. Generated code indexes its dispatch tables by these numbers, and a `Location`
 * has three bits for one, so they run from 0 without a gap. Their order means nothing.
 */
export enum Kind {
  int = 0,
  long = 1,
  float = 2,
  double = 3,
  reference = 4,
  /** No usable value: an unset local, the second slot of a long or double, or the result of a void method. */
  none = 5,
}

export const KIND_COUNT = 6;
/** Every kind but `none`. */
export const VALUE_KINDS = [Kind.int, Kind.long, Kind.float, Kind.double, Kind.reference] as const;

export const KIND_LETTERS: Readonly<Record<Kind, string>> = {
  [Kind.int]: "I",
  [Kind.long]: "J",
  [Kind.float]: "F",
  [Kind.double]: "D",
  [Kind.reference]: "L",
  [Kind.none]: "V",
};

/** `LETTERS` and `SIZES` are indexed by `BasicType`. */
const LETTERS = "????ZCFDBSIJL[V";
const SIZES = [0, 0, 0, 0, 1, 2, 4, 8, 1, 2, 4, 8, 4, 0, 0];

export function basicTypeOf(descriptor: string): BasicType {
  const letter = descriptor[0];
  return letter === "L" || letter === "[" ? BasicType.reference : LETTERS.indexOf(letter);
}

export const letterOf = (type: BasicType): string => LETTERS[type];
export const sizeOf = (type: BasicType): number => SIZES[type];
export const isWide = (kind: Kind): boolean => kind === Kind.long || kind === Kind.double;
export const isFloating = (kind: Kind): boolean => kind === Kind.float || kind === Kind.double;
/** The logarithm of an array element's size. */
export const elementShift = (type: BasicType): number => 31 - Math.clz32(sizeOf(type));
export const slotsOf = (kind: Kind): number => (kind === Kind.none ? 0 : isWide(kind) ? 2 : 1);

export function kindOf(type: BasicType): Kind {
  switch (type) {
    case BasicType.long:
      return Kind.long;
    case BasicType.float:
      return Kind.float;
    case BasicType.double:
      return Kind.double;
    case BasicType.reference:
      return Kind.reference;
    case BasicType.void:
      return Kind.none;
    default:
      return Kind.int;
  }
}

/** A parsed method descriptor. The receiver is no part of it. */
export class Signature {
  readonly parameterTypes: BasicType[] = [];
  readonly parameterSlots: number;
  readonly returnType: BasicType;
  private readonly ends: number[] = [];

  constructor(readonly descriptor: string) {
    let slots = 0;
    let at = 1;
    while (descriptor[at] !== ")") {
      const type = basicTypeOf(descriptor[at]);
      while (descriptor[at] === "[") at++;
      at = descriptor[at] === "L" ? descriptor.indexOf(";", at) + 1 : at + 1;
      this.parameterTypes.push(type);
      this.ends.push(at);
      slots += type === BasicType.long || type === BasicType.double ? 2 : 1;
    }
    this.parameterSlots = slots;
    this.returnType = basicTypeOf(descriptor[at + 1]);
  }

  /** The parameters' field descriptors. */
  get parameters(): string[] {
    return this.ends.map((end, i) => this.descriptor.slice(this.ends[i - 1] ?? 1, end));
  }

  /** The result's field descriptor, or "V". */
  get result(): string {
    return this.descriptor.slice((this.ends.at(-1) ?? 1) + 1);
  }
}

/** "java/lang/String" as `Class.getName` has it. */
export const binaryName = (internalName: string): string => internalName.replaceAll("/", ".");

/** The package of an internal class name, with slashes. */
export const packageOf = (internalName: string): string =>
  internalName.slice(0, Math.max(0, internalName.lastIndexOf("/")));

/** A field descriptor as source code spells it: "[Ljava/lang/String;" is "java.lang.String[]". */
export function sourceName(descriptor: string): string {
  if (descriptor[0] === "[") return `${sourceName(descriptor.slice(1))}[]`;
  return descriptor[0] === "L" ? binaryName(descriptor.slice(1, -1)) : BasicType[basicTypeOf(descriptor)];
}

/** A method as HotSpot's messages name it: "int java.lang.String.indexOf(int, int)". */
export function sourceMethodName(qualifiedName: string, descriptor: string): string {
  const { parameters, result } = new Signature(descriptor);
  return `${sourceName(result)} ${qualifiedName}(${parameters.map(sourceName).join(", ")})`;
}
