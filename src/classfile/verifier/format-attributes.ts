// The attributes of a class (JVMS 4.7), and those that classes share with their members.
import { Acc } from "../access.ts";
import { Tag } from "../constant-pool.ts";
import { formatError } from "./errors.ts";
import { checkClassFlags, INNER_CLASS_FLAGS } from "./format-flags.ts";
import { Char, checkFieldDescriptor, checkFieldName } from "./format-names.ts";
import { type FormatReader, Version } from "./format-reader.ts";

export type Owner = "classfile" | "field" | "method" | "Record component";

const BAD_SIGNATURE_LENGTH: Readonly<Record<Owner, string>> = {
  classfile: "Wrong Signature attribute length %",
  field: "Wrong size % for field's Signature attribute",
  method: "Invalid Signature attribute length %",
  "Record component": "Invalid Signature attribute length % in Record component",
};

/** Fails if `name` is among the attributes already `seen` in this table, and adds it to them. */
export function checkSingle(reader: FormatReader, seen: string[], name: string, owner: Owner = "classfile"): void {
  if (seen.includes(name)) reader.fail(`Multiple ${name} attributes${owner === "classfile" ? "" : ` for ${owner}`}`);
  seen.push(name);
}

/** Checks an attribute that several kinds of owner may have, and skips one that is unknown. */
export function checkCommonAttribute(reader: FormatReader, seen: string[], name: string, owner: Owner): void {
  const length = reader.attributeLength;
  let isKnown = false;
  switch (name) {
    case "Synthetic":
    case "Deprecated":
      if (length !== 0 && owner !== "Record component")
        reader.fail(`Invalid ${name} ${owner} attribute length ${length}`);
      break;
    case "Signature":
    case "RuntimeVisibleAnnotations":
    case "RuntimeInvisibleAnnotations":
    case "RuntimeVisibleTypeAnnotations":
    case "RuntimeInvisibleTypeAnnotations":
      isKnown = true;
      break;
    case "RuntimeVisibleParameterAnnotations":
    case "RuntimeInvisibleParameterAnnotations":
    case "AnnotationDefault":
      isKnown = owner === "method";
      break;
  }
  if (isKnown && reader.version < Version.java5) {
    reader.ignoreAttribute();
    return;
  }
  if (isKnown) checkSingle(reader, seen, name, owner);
  if (name !== "Signature") reader.skip(length);
  else if (length !== 2) reader.fail(BAD_SIGNATURE_LENGTH[owner].replace("%", String(length)));
  else if (owner === "classfile") reader.index(Tag.Utf8, "Invalid constant pool index % in Signature attribute");
  else reader.index(Tag.Utf8, "Invalid Signature attribute at constant pool index %");
}

/** The first version in which each of a class's own attributes means something. */
const CLASS_ATTRIBUTES: ReadonlyMap<string, Version> = new Map([
  ["SourceFile", Version.java1],
  ["SourceDebugExtension", Version.java1],
  ["InnerClasses", Version.java1],
  ["EnclosingMethod", Version.java5],
  ["BootstrapMethods", Version.java7],
  ["NestHost", Version.java11],
  ["NestMembers", Version.java11],
  ["Record", Version.java16],
  ["PermittedSubclasses", Version.java17],
]);

export function checkClassAttributes(reader: FormatReader, flags: number): void {
  const seen: string[] = [];
  const tables: { name: string; start: number; end: number }[] = [];
  for (let left = reader.u2(); left > 0; left--) {
    const name = reader.attributeName("Attribute name has bad constant pool index %");
    const since = CLASS_ATTRIBUTES.get(name);
    if (since === undefined) checkCommonAttribute(reader, seen, name, "classfile");
    else if (reader.version < since) reader.ignoreAttribute();
    else {
      const start = reader.at;
      if (name === "SourceFile" && reader.attributeLength !== 2) reader.fail("Wrong SourceFile attribute length");
      checkSingle(reader, seen, name);
      if (!checkShortAttribute(reader, seen, name, flags)) {
        reader.skip(reader.attributeLength);
        tables.splice(name === "InnerClasses" ? 0 : tables.length, 0, { name, start, end: reader.at });
      }
    }
  }
  // HotSpot looks into the tables last, InnerClasses before the others, and that decides which of two faults it reports.
  const classEnd = reader.at;
  for (const { name, start, end } of tables) {
    reader.at = start;
    checkTable(reader, name);
    if (reader.at !== end && reader.version >= Version.java5)
      reader.fail(name === "Record" ? "Record attribute has wrong length" : `Wrong ${name} attribute length`);
  }
  reader.at = classEnd;
  if (reader.bootstrapsNeeded > 0 && !seen.includes("BootstrapMethods"))
    reader.fail("Missing BootstrapMethods attribute");
}

/** Gives false for an attribute whose contents are left to `checkTable`. */
function checkShortAttribute(reader: FormatReader, seen: string[], name: string, flags: number): boolean {
  const length = reader.attributeLength;
  switch (name) {
    case "SourceFile":
      reader.index(Tag.Utf8, "Invalid SourceFile attribute at constant pool index %");
      return true;
    case "SourceDebugExtension":
      reader.skip(length);
      return true;
    case "EnclosingMethod":
      if (length !== 4) reader.fail(`Wrong EnclosingMethod attribute length ${length}`);
      reader.need(4);
      if (reader.optionalIndex(Tag.Class, "Invalid or out-of-bounds class index in EnclosingMethod attribute") === 0)
        reader.fail("Invalid class index in EnclosingMethod attribute");
      reader.optionalIndex(Tag.NameAndType, "Invalid or out-of-bounds method index in EnclosingMethod attribute");
      return true;
    case "BootstrapMethods":
      checkBootstrapMethods(reader, length);
      return true;
    case "NestHost":
      if (seen.includes("NestMembers")) reader.fail("Conflicting NestMembers and NestHost attributes");
      if (length !== 2) reader.fail("Wrong NestHost attribute length");
      reader.index(Tag.Class, "Nest-host class_info_index % has bad constant type");
      return true;
    case "NestMembers":
      if (seen.includes("NestHost")) reader.fail("Conflicting NestHost and NestMembers attributes");
      return false;
    default:
      if (name === "PermittedSubclasses" && flags & Acc.FINAL)
        throw formatError(`PermittedSubclasses attribute in final class file ${reader.className}`);
      return false;
  }
}

function checkTable(reader: FormatReader, name: string): void {
  if (name === "InnerClasses") checkInnerClasses(reader);
  else if (name === "Record") for (let left = reader.u2(); left > 0; left--) checkRecordComponent(reader);
  else {
    const what = name === "NestMembers" ? "Nest member" : "Permitted subclass";
    const problem = `${what} class_info_index % has bad constant type`;
    for (let left = reader.tableLength(2); left > 0; left--) reader.index(Tag.Class, problem);
  }
}

const isLoadable = (tag: Tag): boolean =>
  (tag >= Tag.Integer && tag <= Tag.String) || (tag >= Tag.MethodHandle && tag <= Tag.Dynamic);

function checkBootstrapMethods(reader: FormatReader, length: number): void {
  const end = reader.at + length;
  if (length < 2) reader.fail(`Invalid BootstrapMethods attribute length ${length}`);
  reader.need(length);
  const count = reader.u2();
  if (count < reader.bootstrapsNeeded) reader.fail("Short length on BootstrapMethods");
  for (let left = count; left > 0; left--) {
    reader.need(4);
    reader.index(Tag.MethodHandle, "bootstrap_method_index % has bad constant type");
    const argumentCount = reader.u2();
    if (reader.at + 2 * argumentCount > end)
      reader.fail("Invalid BootstrapMethods num_bootstrap_methods or num_bootstrap_arguments value");
    for (let i = 0; i < argumentCount; i++) {
      const argument = reader.u2();
      if (!isLoadable(reader.tag(argument))) reader.fail(`argument_index ${argument} has bad constant type`);
    }
  }
  if (reader.at !== end) reader.fail("Bad length on BootstrapMethods");
}

function checkInnerClasses(reader: FormatReader): void {
  const start = reader.at;
  const outerOf = new Map<number, number>();
  const rows = new Set<string>();
  const count = reader.tableLength(8);
  for (let left = count; left > 0; left--) {
    const inner = reader.index(Tag.Class, "inner_class_info_index % has bad constant type");
    const outer = reader.optionalIndex(Tag.Class, "outer_class_info_index % has bad constant type");
    if (outer !== 0 && reader.initial(reader.first(outer)) === Char.bracket)
      reader.fail("Outer class is an array class");
    const name = reader.optionalIndex(Tag.Utf8, "inner_name_index % has bad constant type");
    if (inner === outer) reader.fail("Class is both outer and inner class");
    rows.add(String.fromCharCode(inner, outer, name, checkClassFlags(reader, reader.u2(), INNER_CLASS_FLAGS)));
    outerOf.set(inner, outer);
  }
  if (rows.size < count && reader.version >= Version.java5) reader.fail("Duplicate entry in InnerClasses attribute");
  // Reflection would never finish walking outwards through a table that contradicts itself.
  if (outerOf.size < rows.size || hasCycle(outerOf)) reader.ignoredAttributes.push(start);
}

function hasCycle(next: ReadonlyMap<number, number>): boolean {
  const reachedFrom = new Map<number, number>();
  for (const start of next.keys()) {
    let node: number | undefined = start;
    for (; node !== undefined && !reachedFrom.has(node); node = next.get(node)) reachedFrom.set(node, start);
    if (node !== undefined && reachedFrom.get(node) === start) return true;
  }
  return false;
}

function checkRecordComponent(reader: FormatReader): void {
  reader.need(6);
  const name = reader.index(Tag.Utf8, "Invalid constant pool index % for name in Record attribute");
  checkFieldName(reader, name);
  const descriptor = reader.index(Tag.Utf8, "Invalid constant pool index % for descriptor in Record attribute");
  checkFieldDescriptor(reader, name, descriptor);
  const seen: string[] = [];
  for (let left = reader.u2(); left > 0; left--)
    checkCommonAttribute(
      reader,
      seen,
      reader.attributeName("Invalid Record attribute name index %"),
      "Record component",
    );
}
