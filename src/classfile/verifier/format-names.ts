// Names and descriptors (JVMS 4.2 and 4.3). They are checked as bytes, so that most are never decoded.
import { decodeModifiedUtf8 } from "../bytes.ts";
import { formatError } from "./errors.ts";
import { type FormatReader, Version } from "./format-reader.ts";

export enum Char {
  dollar = 0x24,
  openParenthesis = 0x28,
  closeParenthesis = 0x29,
  dot = 0x2e,
  slash = 0x2f,
  digit0 = 0x30,
  digit9 = 0x39,
  semicolon = 0x3b,
  less = 0x3c,
  greater = 0x3e,
  B = 0x42,
  C = 0x43,
  D = 0x44,
  F = 0x46,
  I = 0x49,
  J = 0x4a,
  L = 0x4c,
  S = 0x53,
  V = 0x56,
  Z = 0x5a,
  bracket = 0x5b,
  underscore = 0x5f,
  a = 0x61,
  z = 0x7a,
}

enum NameOf {
  class,
  field,
  method,
}

/** The bits of `FormatReader.passed`. */
enum Passed {
  fieldName = 1,
  methodName = 2,
  fieldDescriptor = 4,
}

export const MAX_DIMENSIONS = 255;
const ILLEGAL = -1;

/** Whether bytes are modified UTF-8. Compilers before 1.4 wrote some characters in more bytes than they need. */
export function isModifiedUtf8(bytes: Uint8Array, start: number, end: number, version: number): boolean {
  for (let at = start; at < end; ) {
    const lead = bytes[at++];
    if (lead < 0x80 && lead !== 0) continue;
    if (lead < 0xc0 || lead >= 0xf0) return false;
    const isTriple = lead >= 0xe0;
    let unit = lead & (isTriple ? 0x0f : 0x1f);
    for (let left = isTriple ? 2 : 1; left > 0; left--) {
      if (at === end || (bytes[at] & 0xc0) !== 0x80) return false;
      unit = (unit << 6) | (bytes[at++] & 0x3f);
    }
    if (version >= Version.java1_4 && (isTriple ? unit < 0x800 : unit < 0x80 && unit !== 0)) return false;
  }
  return true;
}

function isUnqualifiedName(bytes: Uint8Array, start: number, end: number, of: NameOf): boolean {
  for (let at = start; at < end; at++) {
    const char = bytes[at];
    if (char > Char.greater && char !== Char.bracket) continue;
    if (char === Char.slash) {
      if (of !== NameOf.class || at === start || at + 1 === end || bytes[at + 1] === Char.slash) return false;
    } else if (char === Char.dot || char === Char.semicolon || char === Char.bracket) return false;
    else if (of === NameOf.method && (char === Char.less || char === Char.greater)) return false;
  }
  return end > start;
}

// Kept as text: V8 checks a literal when it loads the file, and Unicode properties make that slow.
const IDENTIFIER_START = "\\p{L}\\p{Nl}\\p{Sc}\\p{Pc}";
const IDENTIFIER_PART = `${IDENTIFIER_START}\\p{Nd}\\p{Mc}\\p{Mn}\\p{Cf}\\0-\\x08\\x0e-\\x1b\\x7f-\\x9f`;

/** Before Java 5, a name had to be an identifier of the language. */
function isIdentifier(bytes: Uint8Array, start: number, end: number, of: NameOf): boolean {
  for (let at = start; at < end; ) {
    const char = bytes[at];
    let next = at + 1;
    if (char >= 0x80) {
      while (next < end && bytes[next] >= 0x80) next++;
      const first = at === start ? IDENTIFIER_START : IDENTIFIER_PART;
      if (!new RegExp(`^[${first}][${IDENTIFIER_PART}]*$`, "u").test(decodeModifiedUtf8(bytes, at, next))) return false;
    } else if (char === Char.slash) {
      if (of !== NameOf.class || (at > start && bytes[at - 1] === Char.slash)) return false;
    } else if ((char | 0x20) < Char.a || (char | 0x20) > Char.z) {
      const isDigit = char >= Char.digit0 && char <= Char.digit9;
      if (isDigit ? at === start : char !== Char.dollar && char !== Char.underscore) return false;
    }
    at = next;
  }
  return end > start;
}

function isName(reader: FormatReader, index: number, of: NameOf): boolean {
  const start = reader.textStart(index);
  const check = reader.version < Version.java5 ? isIdentifier : isUnqualifiedName;
  return check(reader.bytes, start, start + reader.first(index), of);
}

/** The position after the field descriptor at `start`, or `ILLEGAL`. */
function skipFieldType(reader: FormatReader, start: number, end: number): number {
  const { bytes } = reader;
  let at = start;
  while (at < end && bytes[at] === Char.bracket) at++;
  if (at - start > MAX_DIMENSIONS) reader.fail("Array type descriptor has more than 255 dimensions");
  if (at === end) return ILLEGAL;
  switch (bytes[at++]) {
    case Char.L: {
      let semicolon = at;
      while (semicolon < end && bytes[semicolon] !== Char.semicolon) semicolon++;
      if (semicolon === end) return ILLEGAL;
      if (reader.version < Version.java5)
        return isIdentifier(bytes, at, semicolon, NameOf.class) ? semicolon + 1 : ILLEGAL;
      if (!isUnqualifiedName(bytes, at, semicolon, NameOf.class))
        reader.fail("Class name is empty or contains illegal character in descriptor");
      return semicolon + 1;
    }
    case Char.I:
    case Char.Z:
    case Char.J:
    case Char.B:
    case Char.C:
    case Char.D:
    case Char.F:
    case Char.S:
      return at;
    default:
      return ILLEGAL;
  }
}

function isFieldDescriptor(reader: FormatReader, index: number): boolean {
  const start = reader.textStart(index);
  const end = start + reader.first(index);
  return skipFieldType(reader, start, end) === end;
}

export function checkClassName(reader: FormatReader, index: number): void {
  const isArray = reader.initial(index) === Char.bracket;
  if (!(isArray ? isFieldDescriptor(reader, index) : isName(reader, index, NameOf.class)))
    reader.fail(`Illegal class name "${reader.text(index)}"`);
}

export function checkFieldName(reader: FormatReader, index: number): void {
  if (reader.passed[index] & Passed.fieldName) return;
  reader.passed[index] |= Passed.fieldName;
  if (!isName(reader, index, NameOf.field))
    throw formatError(`Illegal field name "${reader.text(index)}" in class ${reader.className}`);
}

export function checkMethodName(reader: FormatReader, index: number): void {
  if (reader.passed[index] & Passed.methodName) return;
  reader.passed[index] |= Passed.methodName;
  const special = specialName(reader, index);
  if (special === "" ? !isName(reader, index, NameOf.method) : special !== "<init>" && special !== "<clinit>")
    throw formatError(`Illegal method name "${reader.text(index)}" in class ${reader.className}`);
}

/** A method's name if it starts with "<", or else "". */
export const specialName = (reader: FormatReader, index: number): string =>
  reader.initial(index) === Char.less ? reader.text(index) : "";

export function illegalDescriptor(reader: FormatReader, what: string, name: string, descriptor: number): never {
  throw formatError(
    `${what} "${name}" in class ${reader.className} has illegal signature "${reader.text(descriptor)}"`,
  );
}

export function checkFieldDescriptor(reader: FormatReader, name: number, descriptor: number): void {
  if (reader.passed[descriptor] & Passed.fieldDescriptor) return;
  reader.passed[descriptor] |= Passed.fieldDescriptor;
  if (!isFieldDescriptor(reader, descriptor)) illegalDescriptor(reader, "Field", reader.text(name), descriptor);
}

/** Gives the slots that the parameters take. `name` is 0 for a MethodType entry. */
export function checkMethodDescriptor(reader: FormatReader, name: number, descriptor: number): number {
  const slots = parameterSlots(reader, name === 0 ? "" : specialName(reader, name), descriptor);
  if (slots === ILLEGAL) illegalDescriptor(reader, "Method", name === 0 ? "type" : reader.text(name), descriptor);
  return slots;
}

function parameterSlots(reader: FormatReader, special: string, descriptor: number): number {
  const { bytes } = reader;
  let at = reader.textStart(descriptor);
  const end = at + reader.first(descriptor);
  if (special === "<clinit>" && reader.version >= Version.java7 && reader.text(descriptor) !== "()V") return ILLEGAL;
  if (at === end || bytes[at++] !== Char.openParenthesis) return ILLEGAL;
  let slots = 0;
  while (at < end && bytes[at] !== Char.closeParenthesis) {
    slots += bytes[at] === Char.J || bytes[at] === Char.D ? 2 : 1;
    at = skipFieldType(reader, at, end);
    if (at === ILLEGAL) return ILLEGAL;
  }
  if (++at >= end) return ILLEGAL;
  if (bytes[at] === Char.V) return at + 1 === end ? slots : ILLEGAL;
  return special === "" && skipFieldType(reader, at, end) === end ? slots : ILLEGAL;
}
