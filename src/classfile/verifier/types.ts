import type { ClassFile } from "../class-file.ts";
import { OPCODE_COUNT, OPCODES, Op } from "../opcodes.ts";
import type { Dialect } from "./environment.ts";
import { Char } from "./format-names.ts";

/** A verification type (JVMS 4.10.1.2), as a small integer. Up to `uninitializedThis` they are a stack map's tags. */
export enum Type {
  top = 0,
  int = 1,
  float = 2,
  double = 3,
  long = 4,
  null = 5,
  uninitializedThis = 6,
  doubleSecondHalf = 7,
  longSecondHalf = 8,
  /** Plus the bci of the `new`. */
  uninitialized = 0x10000,
  /** Plus the bci of the subroutine. */
  returnAddress = 0x20000,
  /** Classes and arrays are numbered from here on by a `TypeTable`. */
  object = 0x30000,
}

export const isTwoSlots = (type: Type): boolean => type === Type.long || type === Type.double;
export const isSecondHalf = (type: Type): boolean => type === Type.longSecondHalf || type === Type.doubleSecondHalf;
export const secondHalf = (type: Type): Type => type + (Type.longSecondHalf - Type.long);
export const isNew = (type: Type): boolean => type >= Type.uninitialized && type < Type.returnAddress;
export const isReturnAddress = (type: Type): boolean => type >= Type.returnAddress && type < Type.object;
export const isUninitialized = (type: Type): boolean => type === Type.uninitializedThis || isNew(type);
/** A class, an array or null. */
export const isObject = (type: Type): boolean => type >= Type.object || type === Type.null;

/** `top` stands for void, and `object` for every reference. */
function typeOfLetter(letter: number): Type {
  switch (letter) {
    case Char.L:
    case Char.bracket:
      return Type.object;
    case Char.J:
      return Type.long;
    case Char.D:
      return Type.double;
    case Char.F:
      return Type.float;
    case Char.V:
      return Type.top;
    default:
      return Type.int;
  }
}

/** The opcode table's effects: what each instruction pops, topmost first, and what it pushes or else `top`. */
export const POPPED: (readonly Type[])[] = [];
export const PUSHED: Type[] = [];
for (let op: Op = 0; op < OPCODE_COUNT; op++) {
  const effect = OPCODES[op][1] ?? ">";
  const arrow = effect.indexOf(">");
  const popped: Type[] = [];
  for (let at = arrow - 1; at >= 0; at--) popped.push(typeOfLetter(effect.charCodeAt(at)));
  POPPED.push(popped);
  PUSHED.push(arrow + 1 < effect.length ? typeOfLetter(effect.charCodeAt(arrow + 1)) : Type.top);
}

/** How the stack instructions take their operands: in groups of one or two slots, topmost first. From `pop` on. */
export const SHUFFLE_GROUPS: readonly (readonly number[])[] = [
  [1],
  [2],
  [1],
  [1, 1],
  [1, 2],
  [2],
  [2, 1],
  [2, 2],
  [1, 1],
];

/** The element letters of `iaload` to `saload`, and of `iastore` to `sastore`. */
const ELEMENT_LETTERS = "IJFDLBCS";

export interface MethodType {
  readonly parameters: readonly Type[];
  readonly parameterSlots: number;
  /** `top` for void. */
  readonly result: Type;
}

/** Numbers the class and array names that one class mentions, and remembers what its pool's entries mean. */
export class TypeTable {
  readonly self: Type;
  /** `top` for Object, which has none. */
  readonly superclass: Type;
  private readonly names: string[] = [];
  private readonly numbers = new Map<string, Type>();
  /** By constant-pool index; `top` until it is asked for. */
  private readonly entryTypes: Type[];
  private readonly methodTypes: (MethodType | undefined)[];

  constructor(
    readonly file: ClassFile,
    readonly dialect: Dialect,
  ) {
    this.named("java/lang/Object");
    this.self = this.named(file.name);
    this.superclass = file.superName === undefined ? Type.top : this.named(file.superName);
    this.entryTypes = new Array<Type>(file.pool.count).fill(Type.top);
    this.methodTypes = new Array(file.pool.count);
  }

  /** An array's name is its descriptor. */
  named(name: string): Type {
    let type = this.numbers.get(name);
    if (type === undefined) {
      type = Type.object + this.names.push(name) - 1;
      this.numbers.set(name, type);
    }
    return type;
  }

  get throwable(): Type {
    return this.named("java/lang/Throwable");
  }

  nameOf(type: Type): string {
    return this.names[type - Type.object];
  }

  isArray(type: Type): boolean {
    return type > Type.object && this.names[type - Type.object].charCodeAt(0) === Char.bracket;
  }

  /** Whether a type is one of the two interfaces that arrays implement. */
  isArrayInterface(type: Type): boolean {
    const name = this.nameOf(type);
    return name === "java/lang/Cloneable" || name === "java/io/Serializable";
  }

  dimensions(type: Type): number {
    const name = this.nameOf(type);
    let count = 0;
    while (name[count] === "[") count++;
    return count;
  }

  componentOf(array: Type): Type {
    const name = this.nameOf(array);
    return this.ofDescriptor(name, 1, name.length);
  }

  arrayOf(reference: Type): Type {
    const name = this.nameOf(reference);
    return this.named(name[0] === "[" ? `[${name}` : `[L${name};`);
  }

  /** Whether the array load or store `op` may be used on `type`. */
  suitsArrayAccess(type: Type, op: Op): boolean {
    if (!this.isArray(type)) return type === Type.null;
    const letter = this.nameOf(type).charCodeAt(1);
    const wanted = ELEMENT_LETTERS.charCodeAt(op - (op >= Op.iastore ? Op.iastore : Op.iaload));
    return wanted === (letter === Char.bracket ? Char.L : letter === Char.Z ? Char.B : letter);
  }

  /** The type that a Class entry names. */
  ofClass(index: number): Type {
    if (this.entryTypes[index] === Type.top) this.entryTypes[index] = this.named(this.file.pool.text(index));
    return this.entryTypes[index];
  }

  /** The type of a Fieldref or Dynamic entry. */
  ofField(index: number): Type {
    if (this.entryTypes[index] === Type.top) {
      const descriptor = this.file.pool.memberDescriptor(index);
      this.entryTypes[index] = this.ofDescriptor(descriptor, 0, descriptor.length);
    }
    return this.entryTypes[index];
  }

  /** The type of a method reference or an InvokeDynamic entry. */
  ofMethod(index: number): MethodType {
    const { pool } = this.file;
    this.methodTypes[index] ??= this.ofMethodDescriptor(pool.second(pool.second(index)));
    return this.methodTypes[index];
  }

  ofMethodDescriptor(index: number): MethodType {
    this.methodTypes[index] ??= this.parseMethodType(this.file.pool.utf8(index));
    return this.methodTypes[index];
  }

  private parseMethodType(descriptor: string): MethodType {
    const parameters: Type[] = [];
    let parameterSlots = 0;
    let start = 1;
    while (descriptor.charCodeAt(start) !== Char.closeParenthesis) {
      let last = start;
      while (descriptor.charCodeAt(last) === Char.bracket) last++;
      if (descriptor.charCodeAt(last) === Char.L) last = descriptor.indexOf(";", last);
      const type = this.ofDescriptor(descriptor, start, last + 1);
      parameters.push(type);
      parameterSlots += isTwoSlots(type) ? 2 : 1;
      start = last + 1;
    }
    return { parameters, parameterSlots, result: this.ofDescriptor(descriptor, start + 1, descriptor.length) };
  }

  private ofDescriptor(text: string, start: number, end: number): Type {
    const letter = text.charCodeAt(start);
    if (letter === Char.L) return this.named(text.slice(start + 1, end - 1));
    return letter === Char.bracket ? this.named(text.slice(start, end)) : typeOfLetter(letter);
  }
}
