// The combinations of access flags that make sense (JVMS 4.1, 4.5 and 4.6). Older versions get away with more.
import { Acc } from "../access.ts";
import { ClassRejected, formatError } from "./errors.ts";
import { type FormatReader, Version } from "./format-reader.ts";

const VISIBILITY = Acc.PUBLIC | Acc.PRIVATE | Acc.PROTECTED;
const COMMON = Acc.FINAL | Acc.SYNTHETIC | Acc.ENUM;
export const CLASS_FLAGS = COMMON | Acc.PUBLIC | Acc.SUPER | Acc.INTERFACE | Acc.ABSTRACT | Acc.ANNOTATION;
export const INNER_CLASS_FLAGS = CLASS_FLAGS | VISIBILITY | Acc.STATIC;
const FIELD_FLAGS = COMMON | VISIBILITY | Acc.STATIC | Acc.VOLATILE | Acc.TRANSIENT;

const hex = (flags: number): string => `0x${flags.toString(16).toUpperCase()}`;
const hasAll = (flags: number, wanted: number): boolean => (flags & wanted) === wanted;
export const hasTwoVisibilities = (flags: number): boolean => (flags & VISIBILITY & ((flags & VISIBILITY) - 1)) !== 0;

/** Gives the flags that count, out of those that are `known`. */
export function checkClassFlags(reader: FormatReader, written: number, known: number): number {
  const { version, className } = reader;
  if (written & Acc.MODULE && version >= Version.java9) {
    const message = `${className} is not a class because access_flag ACC_MODULE is set`;
    throw new ClassRejected("java/lang/NoClassDefFoundError", message);
  }
  let flags = written & known;
  const isInterface = (flags & Acc.INTERFACE) !== 0;
  if (isInterface && version < Version.java6) flags |= Acc.ABSTRACT;
  const forbidden = version < Version.java5 ? 0 : isInterface ? Acc.SUPER | Acc.ENUM : Acc.ANNOTATION;
  if (flags & forbidden || (flags & Acc.ABSTRACT ? flags & Acc.FINAL : isInterface))
    throw formatError(`Illegal class modifiers in class ${className}: ${hex(flags)}`);
  return flags;
}

export function checkFieldFlags(reader: FormatReader, flags: number, inInterface: boolean): void {
  const forbidden = Acc.VOLATILE | Acc.TRANSIENT | (reader.version < Version.java5 ? 0 : Acc.ENUM);
  const illegal = inInterface
    ? !hasAll(flags, Acc.PUBLIC | Acc.STATIC | Acc.FINAL) || flags & forbidden
    : hasAll(flags, Acc.FINAL | Acc.VOLATILE);
  if (illegal || hasTwoVisibilities(flags))
    throw formatError(`Illegal field modifiers in class ${reader.className}: ${hex(flags & FIELD_FLAGS)}`);
}

export function checkMethodFlags(
  reader: FormatReader,
  flags: number,
  name: number,
  inInterface: boolean,
  isConstructor: boolean,
): void {
  const { version } = reader;
  const isModern = version >= Version.java5;
  let required = 0;
  let forbidden = 0;
  if (flags & Acc.ABSTRACT) {
    forbidden = Acc.STATIC | Acc.FINAL | Acc.NATIVE;
    if (isModern || !inInterface) forbidden |= Acc.PRIVATE;
    if (isModern) forbidden |= Acc.SYNCHRONIZED | (version < Version.java17 ? Acc.STRICT : 0);
  }
  if (inInterface && version < Version.java8) required = Acc.PUBLIC | Acc.ABSTRACT;
  else if (inInterface) {
    required = flags & Acc.PRIVATE ? 0 : Acc.PUBLIC;
    forbidden |= Acc.FINAL | Acc.SYNCHRONIZED | Acc.NATIVE;
  } else if (isConstructor)
    forbidden = Acc.STATIC | Acc.FINAL | Acc.SYNCHRONIZED | Acc.NATIVE | Acc.ABSTRACT | (isModern ? Acc.BRIDGE : 0);
  if (flags & forbidden || !hasAll(flags, required) || ((isModern || !inInterface) && hasTwoVisibilities(flags)))
    throw formatError(`Method ${reader.text(name)} in class ${reader.className} has illegal modifiers: ${hex(flags)}`);
}
