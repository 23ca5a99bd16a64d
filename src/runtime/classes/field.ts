import { Acc } from "../../classfile/access.ts";
import type { ClassFile, MemberInfo } from "../../classfile/class-file.ts";
import { BasicType, basicTypeOf, sizeOf } from "../../classfile/descriptor.ts";
import { alignUp } from "../../heap/layout.ts";
import {
  ChunkField,
  ClassField,
  LoaderField,
  MemberNameField,
  ModuleField,
  ResolvedMethodField,
} from "../library/fields.ts";
import type { Klass } from "./klass.ts";

/** The fields that the VM adds to library classes, to link their objects with its own. Reflection does not see them. */
const INJECTED_FIELDS = [
  ClassField.klass,
  LoaderField.loaderId,
  ModuleField.moduleId,
  MemberNameField.vmtarget,
  MemberNameField.vmindex,
  ChunkField.stack,
  ChunkField.frozen,
  ChunkField.wait,
  ResolvedMethodField.vmtarget,
];
const INJECTED_OWNERS = new Set(INJECTED_FIELDS.map(({ owner }) => owner));

export class Field {
  readonly type: BasicType;
  /** From the start of an instance; for a static field, its address. */
  offset = 0;

  constructor(
    readonly owner: Klass,
    /** The field's place in `owner.fields`. */
    readonly index: number,
    readonly flags: number,
    readonly name: string,
    readonly descriptor: string,
    /** Injected fields have none. */
    readonly info: MemberInfo | undefined,
  ) {
    this.type = basicTypeOf(descriptor);
  }

  get isStatic(): boolean {
    return (this.flags & Acc.STATIC) !== 0;
  }

  get isFinal(): boolean {
    return (this.flags & Acc.FINAL) !== 0;
  }
}

export function declaredFields(owner: Klass, file: ClassFile): Field[] {
  const { pool } = file;
  const fields = file.fields.map(
    (info, i) => new Field(owner, i, info.flags, pool.utf8(info.nameIndex), pool.utf8(info.descriptorIndex), info),
  );
  if (!INJECTED_OWNERS.has(file.name)) return fields;
  for (const injected of INJECTED_FIELDS) {
    const descriptor = injected.type === "int" ? "I" : "Ljava/lang/Object;";
    if (injected.owner === file.name)
      fields.push(new Field(owner, fields.length, Acc.PRIVATE, injected.name, descriptor, undefined));
  }
  return fields;
}

/** Gives instance fields their offsets from `start` on, widest first, and returns where they end. */
export function layOutFields(fields: readonly Field[], start: number): number {
  let end = start;
  const place = (field: Field): void => {
    field.offset = alignUp(end, sizeOf(field.type));
    end = field.offset + sizeOf(field.type);
  };
  const unplaced = fields.filter((field) => !field.isStatic);
  if (alignUp(end, 4) % 8 !== 0) {
    const filler = unplaced.find((field) => sizeOf(field.type) === 4);
    if (filler !== undefined) place(filler);
  }
  for (let size = 8; size > 0; size >>= 1) {
    for (const field of unplaced) if (field.offset === 0 && sizeOf(field.type) === size) place(field);
  }
  return end;
}

export const isReference = (field: Field): boolean => field.type === BasicType.reference;
