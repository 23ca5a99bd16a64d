// The constant pool (JVMS 4.4).
import { u2 } from "../bytes.ts";
import { ENTRY_SIZE, ReferenceKind, Tag } from "../constant-pool.ts";
import { formatError } from "./errors.ts";
import {
  Char,
  checkClassName,
  checkFieldDescriptor,
  checkFieldName,
  checkMethodDescriptor,
  checkMethodName,
  illegalDescriptor,
  isModifiedUtf8,
  specialName,
} from "./format-names.ts";
import { type FormatReader, truncated, Version } from "./format-reader.ts";

const BAD_INDEX = "Invalid constant pool index %";

/** Checks the pool. Gives the first tag that only a module-info may hold, or 0; such a pool is checked no further. */
export function checkConstantPool(reader: FormatReader): number {
  const moduleTag = findEntries(reader);
  if (moduleTag !== 0) return moduleTag;
  // The tags from Class on are those of entries that point to others.
  const { tags } = reader;
  for (let index = 1; index < tags.length; index++) if (tags[index] >= Tag.Class) checkIndexes(reader, index);
  for (let index = 1; index < tags.length; index++) if (tags[index] >= Tag.Class) checkTexts(reader, index);
  return 0;
}

function findEntries(reader: FormatReader): number {
  const { bytes, version } = reader;
  reader.need(3);
  const count = reader.u2();
  if (count === 0) reader.fail("Illegal constant pool size 0");
  const offsets = new Array<number>(count).fill(0);
  const tags = offsets.slice();
  reader.passed = offsets.slice();
  let moduleTag = 0;
  let { at } = reader;
  for (let index = 1; index < count; index++) {
    offsets[index] = at;
    const tag = bytes[at++];
    tags[index] = tag;
    // Something always follows an entry.
    if (tag === Tag.Utf8) {
      const start = at + 2;
      at = start + ((bytes[at] << 8) | bytes[at + 1]);
      if (at >= bytes.length) throw truncated();
      if (!isModifiedUtf8(bytes, start, at, version)) reader.fail("Illegal UTF8 string in constant pool");
      continue;
    }
    const size = ENTRY_SIZE[tag];
    const isModular = tag === Tag.Module || tag === Tag.Package;
    if (isModular && version >= Version.java9) moduleTag ||= tag;
    else if (!size || isModular) reader.fail(`Unknown constant tag ${tag}`);
    else if (tag >= Tag.MethodHandle && version < (tag === Tag.Dynamic ? Version.java11 : Version.java7))
      reader.fail(`Class file version does not support constant tag ${tag}`);
    else if ((tag === Tag.Long || tag === Tag.Double) && ++index === count)
      reader.fail(`Invalid constant pool entry ${index - 1}`);
    at += size;
    if (at >= bytes.length) throw truncated();
  }
  reader.at = at;
  reader.tags = tags;
  reader.offsets = offsets;
  return moduleTag;
}

/** Checks that an entry points to entries of the right kinds. */
function checkIndexes(reader: FormatReader, index: number): void {
  switch (reader.tags[index]) {
    case Tag.Class:
    case Tag.String:
    case Tag.MethodType:
      reader.expect(reader.first(index), Tag.Utf8, BAD_INDEX);
      break;
    case Tag.Fieldref:
    case Tag.Methodref:
    case Tag.InterfaceMethodref:
      reader.expect(reader.first(index), Tag.Class, BAD_INDEX);
      reader.expect(reader.second(index), Tag.NameAndType, BAD_INDEX);
      break;
    case Tag.NameAndType:
      reader.expect(reader.first(index), Tag.Utf8, BAD_INDEX);
      reader.expect(reader.second(index), Tag.Utf8, BAD_INDEX);
      break;
    case Tag.Dynamic:
    case Tag.InvokeDynamic:
      reader.bootstrapsNeeded = Math.max(reader.bootstrapsNeeded, reader.first(index) + 1);
      reader.expect(reader.second(index), Tag.NameAndType, BAD_INDEX);
      break;
    case Tag.MethodHandle:
      checkHandleTarget(reader, index);
      break;
  }
}

const handleKind = (reader: FormatReader, index: number): ReferenceKind => reader.bytes[reader.offsets[index] + 1];
const handleMember = (reader: FormatReader, index: number): number => u2(reader.bytes, reader.offsets[index] + 2);

function checkHandleTarget(reader: FormatReader, index: number): void {
  const kind = handleKind(reader, index);
  const member = handleMember(reader, index);
  const problem = `Invalid constant pool index ${member}`;
  if (member === 0 || member >= reader.offsets.length) reader.fail(problem);
  if (kind < ReferenceKind.getField || kind > ReferenceKind.invokeInterface)
    reader.fail(`Bad method handle kind at constant pool index ${index}`);
  const tag = reader.tag(member);
  let expected: string | undefined;
  if (kind <= ReferenceKind.putStatic) {
    if (tag !== Tag.Fieldref) expected = "a field";
  } else if (kind === ReferenceKind.invokeInterface) {
    if (tag !== Tag.InterfaceMethodref) expected = "an interface method";
  } else if (tag !== Tag.Methodref) {
    const isDirect = kind === ReferenceKind.invokeStatic || kind === ReferenceKind.invokeSpecial;
    if (!isDirect || tag !== Tag.InterfaceMethodref || reader.version < Version.java8) expected = "a method";
  }
  if (expected !== undefined) throw formatError(`${problem} in class file ${reader.className} (not ${expected})`);
}

/** Checks the names and descriptors that an entry leads to. */
function checkTexts(reader: FormatReader, index: number): void {
  const tag = reader.tags[index];
  switch (tag) {
    case Tag.Class:
      checkClassName(reader, reader.first(index));
      break;
    case Tag.NameAndType:
      checkNameAndType(reader, reader.first(index), reader.second(index));
      break;
    case Tag.Fieldref:
    case Tag.Dynamic:
    case Tag.Methodref:
    case Tag.InterfaceMethodref:
    case Tag.InvokeDynamic: {
      const nameAndType = reader.second(index);
      const name = reader.first(nameAndType);
      const descriptor = reader.second(nameAndType);
      const what = tag === Tag.Fieldref ? "Field" : tag === Tag.Dynamic ? "CONSTANT_Dynamic" : "Method";
      if ((reader.initial(descriptor) === Char.openParenthesis) !== (what === "Method"))
        illegalDescriptor(reader, what, reader.text(name), descriptor);
      if (tag === Tag.Methodref && reader.initial(name) === Char.less && reader.text(name) !== "<init>")
        reader.fail(`Bad method name at constant pool index ${name}`);
      break;
    }
    case Tag.MethodHandle: {
      const kind = handleKind(reader, index);
      if (kind < ReferenceKind.invokeVirtual || kind > ReferenceKind.newInvokeSpecial) break;
      const name = reader.first(reader.second(handleMember(reader, index)));
      const constructs = kind === ReferenceKind.newInvokeSpecial;
      if (constructs !== (specialName(reader, name) === "<init>"))
        reader.fail(`Bad ${constructs ? "constructor" : "method"} name at constant pool index ${name}`);
      break;
    }
    case Tag.MethodType:
      checkMethodDescriptor(reader, 0, reader.first(index));
      break;
  }
}

function checkNameAndType(reader: FormatReader, name: number, descriptor: number): void {
  const empty = reader.first(descriptor) === 0 ? descriptor : reader.first(name) === 0 ? name : 0;
  if (empty !== 0)
    throw formatError(`Illegal zero length constant pool entry at ${empty} in class ${reader.className}`);
  if (reader.initial(descriptor) === Char.openParenthesis) {
    checkMethodName(reader, name);
    checkMethodDescriptor(reader, name, descriptor);
  } else {
    checkFieldName(reader, name);
    checkFieldDescriptor(reader, name, descriptor);
  }
}
