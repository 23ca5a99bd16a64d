// Fields, methods and their attributes (JVMS 4.5 to 4.7).
import { Acc } from "../access.ts";
import { u2 } from "../bytes.ts";
import { Tag } from "../constant-pool.ts";
import { formatError } from "./errors.ts";
import { checkCommonAttribute, checkSingle } from "./format-attributes.ts";
import { checkFieldFlags, checkMethodFlags } from "./format-flags.ts";
import {
  Char,
  checkFieldDescriptor,
  checkFieldName,
  checkMethodDescriptor,
  checkMethodName,
  specialName,
} from "./format-names.ts";
import { type FormatReader, Version } from "./format-reader.ts";

const MAX_ARGUMENT_SLOTS = 255;
export const MAX_CODE_LENGTH = 0xffff;

export function checkField(reader: FormatReader, inInterface: boolean): void {
  reader.need(8);
  const flags = reader.u2();
  checkFieldFlags(reader, flags, inInterface);
  const name = reader.index(Tag.Utf8, "Invalid constant pool index % for field name");
  checkFieldName(reader, name);
  const descriptor = reader.index(Tag.Utf8, "Invalid constant pool index % for field signature");
  checkFieldDescriptor(reader, name, descriptor);
  const seen: string[] = [];
  for (let left = reader.u2(); left > 0; left--) {
    const attribute = reader.attributeName("Invalid field attribute index %");
    if (attribute !== "ConstantValue") checkCommonAttribute(reader, seen, attribute, "field");
    else if (!(flags & Acc.STATIC)) reader.ignoreAttribute();
    else {
      if (seen.includes(attribute)) reader.fail("Duplicate ConstantValue attribute");
      seen.push(attribute);
      checkConstantValue(reader, descriptor);
    }
  }
}

function checkConstantValue(reader: FormatReader, descriptor: number): void {
  if (reader.attributeLength !== 2)
    reader.fail(`Invalid ConstantValue field attribute length ${reader.attributeLength}`);
  const index = reader.u2();
  if (index === 0 || index >= reader.offsets.length)
    reader.fail(`Bad initial value index ${index} in ConstantValue attribute`);
  const letter = reader.initial(descriptor);
  if (letter === Char.bracket) reader.fail(`Unable to set initial value ${index}`);
  if (letter === Char.L) {
    if (reader.tag(index) !== Tag.String || reader.text(descriptor) !== "Ljava/lang/String;")
      reader.fail("Bad string initial value");
    return;
  }
  const tag =
    letter === Char.J ? Tag.Long : letter === Char.D ? Tag.Double : letter === Char.F ? Tag.Float : Tag.Integer;
  reader.expect(index, tag, "Inconsistent constant value type");
}

/** Gives the flags that count: most of those of a `<clinit>` do not. */
export function checkMethod(reader: FormatReader, inInterface: boolean): number {
  reader.need(8);
  let flags = reader.u2();
  const name = reader.index(Tag.Utf8, "Illegal constant pool index % for method name");
  checkMethodName(reader, name);
  const descriptor = reader.index(Tag.Utf8, "Illegal constant pool index % for method signature");
  const special = specialName(reader, name);
  if (special !== "<clinit>") checkMethodFlags(reader, flags, name, inInterface, special === "<init>");
  else if (flags & Acc.STATIC || reader.version < Version.java7) flags = Acc.STATIC;
  else reader.fail("Method <clinit> is not static");
  if (inInterface && special === "<init>")
    throw formatError(`Interface cannot have a method named <init>, class file ${reader.className}`);
  const argumentSlots = checkMethodDescriptor(reader, name, descriptor) + (flags & Acc.STATIC ? 0 : 1);
  if (argumentSlots > MAX_ARGUMENT_SLOTS) reader.fail("Too many arguments in method signature");

  const needsCode = !(flags & (Acc.NATIVE | Acc.ABSTRACT));
  const seen: string[] = [];
  for (let left = reader.u2(); left > 0; left--) {
    const attribute = reader.attributeName("Invalid method attribute name index %");
    const length = reader.attributeLength;
    if (attribute === "Code") {
      if (!needsCode) reader.fail("Code attribute in native or abstract methods");
      checkSingle(reader, seen, attribute);
      checkCode(reader, argumentSlots);
    } else if (attribute === "Exceptions") {
      checkSingle(reader, seen, attribute);
      const count = reader.tableLength(2);
      for (let i = 0; i < count; i++) reader.index(Tag.Class, "Exception name has bad type at constant pool %");
      if (length !== 2 + 2 * count) reader.fail("Exceptions attribute has wrong length");
    } else if (attribute === "MethodParameters") {
      checkSingle(reader, seen, attribute);
      if (length !== 1 + 4 * reader.bytes[reader.at])
        throw formatError(`Invalid MethodParameters method attribute length ${length} in class file`);
      reader.skip(length);
    } else checkCommonAttribute(reader, seen, attribute, "method");
  }
  if (needsCode && !seen.includes("Code"))
    reader.fail("Absent Code attribute in method that is not native or abstract");
  return flags;
}

function checkCode(reader: FormatReader, argumentSlots: number): void {
  const end = reader.at + reader.attributeLength;
  reader.need(8);
  reader.skip(2);
  const maxLocals = reader.u2();
  const codeLength = reader.u4();
  if (argumentSlots > maxLocals) reader.fail("Arguments can't fit into locals");
  if (codeLength === 0 || codeLength > MAX_CODE_LENGTH) reader.fail(`Invalid method Code length ${codeLength}`);
  reader.skip(codeLength);
  for (let left = reader.tableLength(8); left > 0; left--) {
    const from = reader.u2();
    const to = reader.u2();
    if (from >= to || to > codeLength) reader.fail("Illegal exception table range");
    if (reader.u2() >= codeLength) reader.fail("Illegal exception table handler");
    reader.optionalIndex(Tag.Class, "Catch type in exception table has bad constant type");
  }

  const seen: string[] = [];
  /** Where the rows of the two kinds of table of locals are. */
  const variables: number[] = [];
  const genericVariables: number[] = [];
  for (let left = reader.u2(); left > 0; left--) {
    const attribute = reader.attributeName("Invalid code attribute name index %");
    if (attribute === "LineNumberTable") checkLineNumbers(reader, codeLength);
    else if (attribute === "LocalVariableTable") checkVariables(reader, attribute, codeLength, maxLocals, variables);
    else if (attribute === "LocalVariableTypeTable" && reader.version >= Version.java5)
      checkVariables(reader, attribute, codeLength, maxLocals, genericVariables);
    else {
      if (attribute === "StackMapTable" && reader.version >= Version.java6) checkSingle(reader, seen, attribute);
      reader.skip(reader.attributeLength);
    }
  }
  if (reader.at !== end) reader.fail("Code segment has wrong length");
  if (variables.length > 0 && reader.version >= Version.java5) checkVariablesAgree(reader, variables, genericVariables);
}

function checkLineNumbers(reader: FormatReader, codeLength: number): void {
  const count = reader.u2();
  if (reader.attributeLength !== 2 + 4 * count) reader.fail("LineNumberTable attribute has wrong length");
  const start = reader.at;
  reader.skip(4 * count);
  for (let at = start; at < reader.at; at += 4)
    if (u2(reader.bytes, at) >= codeLength) reader.fail("Invalid pc in LineNumberTable");
}

function checkVariables(
  reader: FormatReader,
  table: string,
  codeLength: number,
  maxLocals: number,
  rows: number[],
): void {
  const count = reader.u2();
  if (reader.attributeLength !== 2 + 10 * count) reader.fail(`${table} has wrong length`);
  reader.need(10 * count);
  for (let left = count; left > 0; left--) {
    rows.push(reader.at);
    const start = reader.u2();
    const length = reader.u2();
    const name = reader.u2();
    const descriptor = reader.u2();
    const slot = reader.u2();
    if (start >= codeLength) reader.fail(`Invalid start_pc ${start} in ${table}`);
    if (start + length > codeLength) reader.fail(`Invalid length ${length} in ${table}`);
    if (reader.tags[name] !== Tag.Utf8) reader.fail(`Name index ${name} in ${table} has bad constant type`);
    if (reader.tags[descriptor] !== Tag.Utf8)
      reader.fail(`Signature index ${descriptor} in ${table} has bad constant type`);
    checkFieldName(reader, name);
    let lastSlot = slot;
    if (table === "LocalVariableTable") {
      checkFieldDescriptor(reader, name, descriptor);
      const letter = reader.initial(descriptor);
      if (letter === Char.J || letter === Char.D) lastSlot++;
    }
    if (lastSlot >= maxLocals) reader.fail(`Invalid index ${slot} in ${table}`);
  }
}

/** No variable is listed twice, and each one with a generic type also has a plain one. */
function checkVariablesAgree(reader: FormatReader, variables: number[], genericVariables: number[]): void {
  const { bytes } = reader;
  const keyOf = (row: number): string =>
    String.fromCharCode(u2(bytes, row), u2(bytes, row + 2), u2(bytes, row + 4), u2(bytes, row + 8));
  const nameOf = (row: number): string => reader.text(u2(bytes, row + 4));
  const isGeneric = new Map<string, boolean>();
  for (let i = 0; i < variables.length; i++) {
    if (isGeneric.set(keyOf(variables[i]), false).size === i)
      reader.fail(`Duplicated LocalVariableTable attribute entry for '${nameOf(variables[i])}'`);
  }
  for (const row of genericVariables) {
    const key = keyOf(row);
    if (!isGeneric.has(key))
      throw formatError(
        `LVTT entry for '${nameOf(row)}' in class file ${reader.className} does not match any LVT entry`,
      );
    if (isGeneric.get(key)) reader.fail(`Duplicated LocalVariableTypeTable attribute entry for '${nameOf(row)}'`);
    isGeneric.set(key, true);
  }
}
