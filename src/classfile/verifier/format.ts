import { Acc } from "../access.ts";
import { ClassFile, type MemberInfo } from "../class-file.ts";
import { Tag } from "../constant-pool.ts";
import { ClassRejected, formatError } from "./errors.ts";
import { checkClassAttributes } from "./format-attributes.ts";
import { CLASS_FLAGS, checkClassFlags } from "./format-flags.ts";
import { checkField, checkMethod } from "./format-members.ts";
import { Char } from "./format-names.ts";
import { checkConstantPool } from "./format-pool.ts";
import { FormatReader, Version } from "./format-reader.ts";

const MAGIC = 0xcafebabe;
const PREVIEW_MINOR = 0xffff;
const OBJECT = "java/lang/Object";

/**
 * The format checks of JVMS 4.8, with HotSpot's messages. Throws `ClassRejected`. `name` is the internal name that
 * was asked for, if any. `latest` is the newest major version to accept.
 */
export function checkFormat(
  bytes: Uint8Array,
  name: string | undefined,
  enablePreview: boolean = false,
  latest: number = Version.java17,
): ClassFile {
  const reader: FormatReader = new FormatReader(bytes, name ?? "<Unknown>");
  reader.need(8);
  const magic = reader.u4();
  if (magic !== MAGIC) reader.fail(`Incompatible magic value ${magic}`);
  checkVersion(reader, enablePreview, latest);
  const moduleTag = checkConstantPool(reader);
  reader.need(8);
  const flags = checkClassFlags(reader, reader.u2(), CLASS_FLAGS);
  if (moduleTag !== 0) reader.fail(`Unknown constant tag ${moduleTag}`);
  checkOwnName(reader, name);
  checkSupertypes(reader);
  const isInterface = (flags & Acc.INTERFACE) !== 0;
  for (let left = reader.u2(); left > 0; left--) checkField(reader, isInterface);
  const methodFlags: number[] = [];
  for (let left = reader.u2(); left > 0; left--) methodFlags.push(checkMethod(reader, isInterface));
  checkClassAttributes(reader, flags);

  const ignored = reader.ignoredAttributes;
  const file = ignored.length === 0 ? new ClassFile(bytes) : new FilteredClassFile(bytes, new Set(ignored));
  checkDistinct(reader, file, file.fields, "field");
  checkDistinct(reader, file, file.methods, "method");
  if (reader.at !== bytes.length) throw formatError(`Extra bytes at the end of class file ${file.name}`);
  if (file.name === OBJECT && file.interfaceNames.length > 0)
    reader.fail("java.lang.Object cannot implement an interface");
  if (isInterface && file.superName !== undefined && file.superName !== OBJECT)
    reader.fail("Interfaces must have java.lang.Object as superclass");
  const { methods } = file;
  file.isVerbatim = ignored.length === 0;
  for (let i = 0; i < methods.length; i++) {
    if (methods[i].flags === methodFlags[i]) continue;
    methods[i] = { ...methods[i], flags: methodFlags[i] };
    file.isVerbatim = false;
  }
  return file;
}

/** Hides the attributes that were not checked because they mean nothing, such as NestHost in a Java 8 class. */
class FilteredClassFile extends ClassFile {
  constructor(
    bytes: Uint8Array,
    private readonly ignored: ReadonlySet<number>,
  ) {
    super(bytes);
  }

  override findAttribute(name: string, table: number = this.attributes): number {
    const at = super.findAttribute(name, table);
    return this.ignored.has(at) ? 0 : at;
  }
}

function checkVersion(reader: FormatReader, enablePreview: boolean, latest: number): void {
  const minor = reader.u2();
  const major = reader.u2();
  reader.version = major;
  const isPreview = minor === PREVIEW_MINOR;
  const isMinorFine = minor === 0 || major < Version.java12 || (isPreview && major === latest && enablePreview);
  if (major >= Version.java1 && major <= latest && isMinorFine) return;

  const name = reader.className;
  const version = `(class file version ${major}.${minor})`;
  const limit = "version of the Java Runtime only recognizes";
  let message: string;
  if (major < Version.java1) message = `${name} ${version} was compiled with an invalid major version`;
  else if (major > latest)
    message = `${name} has been compiled by a more recent version of the Java Runtime ${version}, this ${limit} class file versions up to ${latest}.0`;
  else if (!isPreview) message = `${name} ${version} was compiled with an invalid non-zero minor version`;
  else if (major === latest)
    message = `Preview features are not enabled for ${name} ${version}. Try running with '--enable-preview'`;
  else
    message = `${name} ${version} was compiled with preview features that are unsupported. This ${limit} preview features for class file version ${latest}.${PREVIEW_MINOR}`;
  throw new ClassRejected("java/lang/UnsupportedClassVersionError", message);
}

const isArrayClass = (reader: FormatReader, index: number): boolean =>
  reader.initial(reader.first(index)) === Char.bracket;

function checkOwnName(reader: FormatReader, expected: string | undefined): void {
  const index = reader.index(Tag.Class, "Invalid this class index % in constant pool");
  if (isArrayClass(reader, index)) reader.fail("Bad class name");
  const name = reader.text(reader.first(index));
  if (expected !== undefined && name !== expected)
    throw new ClassRejected("java/lang/NoClassDefFoundError", `${expected} (wrong name: ${name})`);
  reader.className = name;
}

function checkSupertypes(reader: FormatReader): void {
  const superclass = reader.u2();
  if (superclass !== 0 || reader.className !== OBJECT) {
    reader.expect(superclass, Tag.Class, "Invalid superclass index %");
    if (isArrayClass(reader, superclass)) reader.fail("Bad superclass name");
  }
  const names = new Set<string>();
  let duplicate: string | undefined;
  for (let left = reader.u2(); left > 0; left--) {
    const index = reader.index(Tag.Class, "Interface name has bad constant pool index %");
    if (isArrayClass(reader, index)) reader.fail("Bad interface name");
    const name = reader.text(reader.first(index));
    if (names.has(name)) duplicate ??= name;
    names.add(name);
  }
  if (duplicate !== undefined) reader.fail(`Duplicate interface name "${duplicate}"`);
}

/** Uses the pool of the finished file, which keeps what it decodes for the runtime. */
function checkDistinct(reader: FormatReader, { pool }: ClassFile, members: MemberInfo[], what: string): void {
  if (members.length < 2) return;
  const descriptorsOf = new Map<string, string | Set<string>>();
  for (let i = 0; i < members.length; i++) {
    const name = pool.utf8(members[i].nameIndex);
    const descriptor = pool.utf8(members[i].descriptorIndex);
    const earlier = descriptorsOf.get(name);
    if (earlier === undefined) {
      descriptorsOf.set(name, descriptor);
      continue;
    }
    const overloads = typeof earlier === "string" ? new Set<string>().add(earlier) : earlier;
    if (overloads.has(descriptor)) reader.fail(`Duplicate ${what} name "${name}" with signature "${descriptor}"`);
    descriptorsOf.set(name, overloads.add(descriptor));
  }
}
