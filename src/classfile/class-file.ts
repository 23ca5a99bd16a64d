// Reads a class file that is known to be well formed (JVMS 4). Reading only records where the members are, since most
// of a class is never used. `verifier/format.ts` checks the files that are not trusted.
import { s4, u2 } from "./bytes.ts";
import { ConstantPool } from "./constant-pool.ts";

/** A field_info or method_info. */
export interface MemberInfo {
  readonly flags: number;
  readonly nameIndex: number;
  readonly descriptorIndex: number;
  /** The position of the attributes_count in the class file. */
  readonly attributes: number;
}

export interface ExceptionHandler {
  readonly start: number;
  /** The first bci that the handler does not cover. */
  readonly end: number;
  readonly handler: number;
  /** A Class entry, or 0 for any exception. */
  readonly catchType: number;
}

export interface Code {
  readonly maxStack: number;
  readonly maxLocals: number;
  readonly bytecode: Uint8Array;
  readonly handlers: readonly ExceptionHandler[];
  /** The position of the attributes_count in the class file. */
  readonly attributes: number;
}

export interface InnerClass {
  readonly innerIndex: number;
  readonly outerIndex: number;
  readonly nameIndex: number;
  readonly flags: number;
}

export interface BootstrapMethod {
  readonly handleIndex: number;
  readonly argumentIndexes: readonly number[];
}

/** An index over a well-formed class file. Attributes are decoded only when asked for. */
export class ClassFile {
  readonly minorVersion: number;
  readonly majorVersion: number;
  readonly pool: ConstantPool;
  readonly flags: number;
  readonly thisIndex: number;
  readonly name: string;
  readonly superName: string | undefined;
  readonly interfaceNames: string[] = [];
  readonly fields: MemberInfo[] = [];
  readonly methods: MemberInfo[] = [];
  /** Where the class's own attributes_count is. */
  readonly attributes: number;
  /** False if the format checks have hidden an attribute or corrected a method's flags. */
  isVerbatim = true;
  private bootstraps: BootstrapMethod[] | undefined = undefined;

  constructor(readonly bytes: Uint8Array) {
    const pool = new ConstantPool(bytes);
    let at = pool.end;
    this.minorVersion = u2(bytes, 4);
    this.majorVersion = u2(bytes, 6);
    this.pool = pool;
    this.flags = u2(bytes, at);
    this.thisIndex = u2(bytes, at + 2);
    this.name = pool.text(this.thisIndex);
    this.superName = u2(bytes, at + 4) === 0 ? undefined : pool.text(u2(bytes, at + 4));
    at += 8;
    for (let left = u2(bytes, at - 2); left > 0; left--, at += 2) this.interfaceNames.push(pool.text(u2(bytes, at)));
    this.attributes = readMembers(bytes, readMembers(bytes, at, this.fields), this.methods);
  }

  /** Where the contents of the named attribute start, or 0. `table` is the position of an attributes_count. */
  findAttribute(name: string, table: number = this.attributes): number {
    const { bytes, pool } = this;
    for (let left = u2(bytes, table), at = table + 2; left > 0; left--, at += 6 + s4(bytes, at + 2)) {
      if (pool.utf8(u2(bytes, at)) === name) return at + 6;
    }
    return 0;
  }

  /** As `findAttribute`, for attributes that may come more than once. */
  findAttributes(name: string, table: number): number[] {
    const { bytes, pool } = this;
    const found: number[] = [];
    for (let left = u2(bytes, table), at = table + 2; left > 0; left--, at += 6 + s4(bytes, at + 2)) {
      if (pool.utf8(u2(bytes, at)) === name) found.push(at + 6);
    }
    return found;
  }

  attributeBytes(name: string, table: number = this.attributes): Uint8Array | undefined {
    const at = this.findAttribute(name, table);
    return at === 0 ? undefined : this.bytes.subarray(at, at + s4(this.bytes, at - 4));
  }

  /** The one index that an attribute such as SourceFile, NestHost or ConstantValue holds, or 0. */
  indexAttribute(name: string, table: number = this.attributes): number {
    const at = this.findAttribute(name, table);
    return at === 0 ? 0 : u2(this.bytes, at);
  }

  /** The indexes in an attribute such as Exceptions, NestMembers or PermittedSubclasses. */
  indexListAttribute(name: string, table: number = this.attributes): number[] | undefined {
    const at = this.findAttribute(name, table);
    return at === 0 ? undefined : readIndexes(this.bytes, at);
  }

  get sourceFile(): string | undefined {
    const index = this.indexAttribute("SourceFile");
    return index === 0 ? undefined : this.pool.utf8(index);
  }

  code(method: MemberInfo): Code | undefined {
    const { bytes } = this;
    const start = this.findAttribute("Code", method.attributes);
    if (start === 0) return undefined;
    const end = start + 8 + s4(bytes, start + 4);
    const handlers: ExceptionHandler[] = [];
    let at = end + 2;
    for (let left = u2(bytes, end); left > 0; left--, at += 8) {
      handlers.push({
        start: u2(bytes, at),
        end: u2(bytes, at + 2),
        handler: u2(bytes, at + 4),
        catchType: u2(bytes, at + 6),
      });
    }
    const bytecode = bytes.subarray(start + 8, end);
    return { maxStack: u2(bytes, start), maxLocals: u2(bytes, start + 2), bytecode, handlers, attributes: at };
  }

  /** The source line of the instruction at `bci`, or -1. */
  lineNumber(code: Code, bci: number): number {
    const { bytes } = this;
    let line = -1;
    let nearest = -1;
    for (const table of this.findAttributes("LineNumberTable", code.attributes)) {
      for (let left = u2(bytes, table), at = table + 2; left > 0; left--, at += 4) {
        const start = u2(bytes, at);
        if (start === bci) return u2(bytes, at + 2);
        if (start > bci || start < nearest) continue;
        nearest = start;
        line = u2(bytes, at + 2);
      }
    }
    return line;
  }

  /** The name of a local at `bci`, if the class was compiled with a LocalVariableTable. */
  localName(code: Code, slot: number, bci: number): string | undefined {
    const { bytes } = this;
    for (const table of this.findAttributes("LocalVariableTable", code.attributes)) {
      for (let left = u2(bytes, table), at = table + 2; left > 0; left--, at += 10) {
        const start = u2(bytes, at);
        if (u2(bytes, at + 8) === slot && bci >= start && bci <= start + u2(bytes, at + 2))
          return this.pool.utf8(u2(bytes, at + 4));
      }
    }
    return undefined;
  }

  innerClasses(): InnerClass[] {
    const { bytes } = this;
    const table = this.findAttribute("InnerClasses");
    return Array.from({ length: table === 0 ? 0 : u2(bytes, table) }, (_, i) => {
      const at = table + 2 + 8 * i;
      return {
        innerIndex: u2(bytes, at),
        outerIndex: u2(bytes, at + 2),
        nameIndex: u2(bytes, at + 4),
        flags: u2(bytes, at + 6),
      };
    });
  }

  bootstrapMethod(index: number): BootstrapMethod {
    if (this.bootstraps === undefined) {
      const table = this.findAttribute("BootstrapMethods");
      this.bootstraps = [];
      for (let left = u2(this.bytes, table), at = table + 2; left > 0; left--) {
        const argumentIndexes = readIndexes(this.bytes, at + 2);
        this.bootstraps.push({ handleIndex: u2(this.bytes, at), argumentIndexes });
        at += 4 + 2 * argumentIndexes.length;
      }
    }
    return this.bootstraps[index];
  }

  /** The descriptors of the run-time visible annotations in an attribute table. */
  annotationTypes(table: number): string[] {
    const start = this.findAttribute("RuntimeVisibleAnnotations", table);
    const types: string[] = [];
    if (start === 0) return types;
    for (let left = u2(this.bytes, start), at = start + 2; left > 0; left--, at = skipAnnotation(this.bytes, at)) {
      types.push(this.pool.utf8(u2(this.bytes, at)));
    }
    return types;
  }
}

/** The position after the attribute table whose count is at `table`. */
export function skipAttributes(bytes: Uint8Array, table: number): number {
  let at = table + 2;
  for (let left = u2(bytes, table); left > 0; left--) at += 6 + s4(bytes, at + 2);
  return at;
}

function readMembers(bytes: Uint8Array, start: number, members: MemberInfo[]): number {
  let at = start + 2;
  for (let left = u2(bytes, start); left > 0; left--) {
    members.push({
      flags: u2(bytes, at),
      nameIndex: u2(bytes, at + 2),
      descriptorIndex: u2(bytes, at + 4),
      attributes: at + 6,
    });
    at = skipAttributes(bytes, at + 6);
  }
  return at;
}

function readIndexes(bytes: Uint8Array, at: number): number[] {
  return Array.from({ length: u2(bytes, at) }, (_, i) => u2(bytes, at + 2 + 2 * i));
}

function skipAnnotation(bytes: Uint8Array, start: number): number {
  let at = start + 4;
  for (let left = u2(bytes, start + 2); left > 0; left--) at = skipElementValue(bytes, at + 2);
  return at;
}

function skipElementValue(bytes: Uint8Array, start: number): number {
  const tag = String.fromCharCode(bytes[start]);
  if (tag === "@") return skipAnnotation(bytes, start + 1);
  if (tag !== "[") return start + (tag === "e" ? 5 : 3);
  let at = start + 3;
  for (let left = u2(bytes, start + 1); left > 0; left--) at = skipElementValue(bytes, at);
  return at;
}
