import { decodeModifiedUtf8, s4, u2 } from "./bytes.ts";
import { Signature } from "./descriptor.ts";

/** The kinds of entry. The numbers are fixed by the specification (JVMS 4.4). */
export enum Tag {
  Unusable = 0,
  Utf8 = 1,
  Integer = 3,
  Float = 4,
  Long = 5,
  Double = 6,
  Class = 7,
  String = 8,
  Fieldref = 9,
  Methodref = 10,
  InterfaceMethodref = 11,
  NameAndType = 12,
  MethodHandle = 15,
  MethodType = 16,
  Dynamic = 17,
  InvokeDynamic = 18,
  Module = 19,
  Package = 20,
}

/** Whether it is `Integer`, `Float`, `Long` or `Double`. */
export const isNumberTag = (tag: Tag): boolean => tag >= Tag.Integer && tag <= Tag.Double;

/** The kinds of method handle. The numbers are fixed by the specification (JVMS 5.4.3.5). */
export enum ReferenceKind {
  getField = 1,
  getStatic = 2,
  putField = 3,
  putStatic = 4,
  invokeVirtual = 5,
  invokeStatic = 6,
  invokeSpecial = 7,
  newInvokeSpecial = 8,
  invokeInterface = 9,
}

export const namesField = (kind: ReferenceKind): boolean => kind <= ReferenceKind.putStatic;

/** The bytes after the tag, for each tag of fixed size; 0 for Utf8 and for tags that do not exist. */
export const ENTRY_SIZE: readonly number[] = [0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2];

const POOL_START = 10;

/** A well-formed constant pool. Reading it only finds the entries; each is decoded when first asked for. */
export class ConstantPool {
  readonly count: number;
  /** Where the class file goes on after the pool. */
  readonly end: number;
  /** Where each entry's tag is; 0 for entry 0 and for the second half of a long or double. */
  private readonly offsets: number[];
  private readonly decoded: (string | Signature | undefined)[];

  constructor(readonly bytes: Uint8Array) {
    const count = u2(bytes, POOL_START - 2);
    const offsets = new Array<number>(count).fill(0);
    let at = POOL_START;
    for (let index = 1; index < count; index++) {
      const tag = bytes[at];
      offsets[index] = at;
      if (tag === Tag.Utf8) at += 3 + ((bytes[at + 1] << 8) | bytes[at + 2]);
      else at += 1 + ENTRY_SIZE[tag];
      if (tag === Tag.Long || tag === Tag.Double) index++;
    }
    this.count = count;
    this.end = at;
    this.offsets = offsets;
    this.decoded = new Array(count);
  }

  /** `Unusable` for an index that names no entry. */
  tag(index: number): Tag {
    const at = this.offsets[index];
    return at ? this.bytes[at] : Tag.Unusable;
  }

  /** The first index that an entry holds. */
  first(index: number): number {
    return u2(this.bytes, this.offsets[index] + 1);
  }

  /** The second index that an entry holds. */
  second(index: number): number {
    return u2(this.bytes, this.offsets[index] + 3);
  }

  utf8(index: number): string {
    const known = this.decoded[index];
    if (known !== undefined) return known as string;
    const start = this.offsets[index] + 3;
    const text = decodeModifiedUtf8(this.bytes, start, start + this.first(index));
    this.decoded[index] = text;
    return text;
  }

  /** The text that a Class, String or MethodType entry points to. */
  text(index: number): string {
    return this.utf8(this.first(index));
  }

  /** The bits of an Integer or Float, or the high half of a Long or Double. */
  int(index: number): number {
    return s4(this.bytes, this.offsets[index] + 1);
  }

  /** The low half of a Long or Double. */
  lowInt(index: number): number {
    return s4(this.bytes, this.offsets[index] + 5);
  }

  /** The name in a member reference or a dynamic entry. */
  memberName(index: number): string {
    return this.utf8(this.first(this.second(index)));
  }

  memberDescriptor(index: number): string {
    return this.utf8(this.second(this.second(index)));
  }

  /** The parsed descriptor of a method reference or an InvokeDynamic entry. */
  signature(index: number): Signature {
    this.decoded[index] ??= new Signature(this.memberDescriptor(index));
    return this.decoded[index] as Signature;
  }

  methodHandle(index: number): { kind: ReferenceKind; member: number } {
    const at = this.offsets[index];
    return { kind: this.bytes[at + 1], member: u2(this.bytes, at + 2) };
  }
}
