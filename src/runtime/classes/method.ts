import { Acc } from "../../classfile/access.ts";
import type { ClassFile, Code, MemberInfo } from "../../classfile/class-file.ts";
import { Kind, kindOf, Signature, sourceMethodName } from "../../classfile/descriptor.ts";
import type { Op } from "../../classfile/opcodes.ts";
import { TypeFlow } from "../../classfile/type-flow.ts";
import { type Address, KlassLayout, type MethodRecord } from "../../heap/layout.ts";
import type { NativeFunction } from "../natives.ts";
import type { Klass } from "./klass.ts";

/** The library's annotations that speak to the VM. */
export enum Hint {
  hidden = 1,
  callerSensitive = 2,
  forceInline = 4,
  dontInline = 8,
  lambdaForm = 16,
  /** `Thread.currentThread` may give different threads in one activation. */
  changesCurrentThread = 1 << 10,
}

const HINTS = new Map([
  ["Ljdk/internal/vm/annotation/Hidden;", Hint.hidden],
  ["Ljdk/internal/reflect/CallerSensitive;", Hint.callerSensitive],
  ["Ljdk/internal/vm/annotation/ForceInline;", Hint.forceInline],
  ["Ljdk/internal/vm/annotation/DontInline;", Hint.dontInline],
  ["Ljdk/internal/vm/annotation/ChangesCurrentThread;", Hint.changesCurrentThread],
  ["Ljava/lang/invoke/LambdaForm$Compiled;", Hint.lambdaForm | Hint.hidden],
]);

/** A method. All that costs anything is worked out on first use, as most methods never run. */
export class Method {
  /** The method's record, or 0 before `Runtime.recordOf` makes one. */
  record: MethodRecord = 0;
  /** The index in `Runtime.methods`, once the method has a record. */
  id = -1;
  /** Where the rewritten bytecode and the constant-pool cache are, once the method has a record. */
  bytecode: Address = 0;
  cache: Address = 0;
  /** How many entries lie at and above `cache`. For a method from a snapshot this stays 0, and `Archive.caches` tells. */
  siteCount = 0;
  /** A native method's implementation, once found. */
  native: NativeFunction | undefined = undefined;
  /** For a selector (see `selectorFor`): the instruction that dispatches on it, and the method that it stands for. */
  standsFor: { readonly op: Op; readonly method: Method } | undefined = undefined;
  /** Set once one of the method's handlers has caught an exception. */
  hasCaught = false;
  /** For each bci at which the collector has met an interpreted frame, the slots that hold references. */
  referenceMaps: Map<number, number[]> | undefined = undefined;
  private knownSignature: Signature | undefined = undefined;
  private knownKinds: Kind[] | undefined = undefined;
  private knownCode: Code | undefined = undefined;
  private knownFlow: TypeFlow | undefined = undefined;
  private knownHints = -1;

  constructor(
    readonly owner: Klass,
    /** The place in `owner.methods`, or -1 for a method that the VM has made. */
    readonly index: number,
    readonly flags: number,
    readonly name: string,
    /** Undefined for a method that the VM has made. */
    readonly info: MemberInfo | undefined,
    private knownDescriptor: string | undefined,
  ) {}

  /** A native method that no class file declares. Stack traces leave it out. */
  static synthetic(owner: Klass, flags: number, name: string, descriptor: string): Method {
    return new Method(owner, -1, flags | Acc.NATIVE | Acc.SYNTHETIC | Acc.FINAL, name, undefined, descriptor);
  }

  get file(): ClassFile {
    return this.owner.file as ClassFile;
  }

  get descriptor(): string {
    this.knownDescriptor ??= this.file.pool.utf8((this.info as MemberInfo).descriptorIndex);
    return this.knownDescriptor;
  }

  get signature(): Signature {
    this.knownSignature ??= new Signature(this.descriptor);
    return this.knownSignature;
  }

  /** The kinds of the arguments, the receiver first. */
  get argumentKinds(): readonly Kind[] {
    if (this.knownKinds === undefined) {
      this.knownKinds = this.isStatic ? [] : [Kind.reference];
      for (const type of this.signature.parameterTypes) this.knownKinds.push(kindOf(type));
    }
    return this.knownKinds;
  }

  get argumentSlots(): number {
    return this.signature.parameterSlots + (this.isStatic ? 0 : 1);
  }

  get resultKind(): Kind {
    return kindOf(this.signature.returnType);
  }

  get hasCode(): boolean {
    return (this.flags & (Acc.NATIVE | Acc.ABSTRACT)) === 0;
  }

  /** Only for a method that `hasCode`. */
  get code(): Code {
    this.knownCode ??= this.file.code(this.info as MemberInfo);
    return this.knownCode as Code;
  }

  get flow(): TypeFlow {
    this.knownFlow ??= new TypeFlow(this.file.pool, this.code, this.argumentKinds);
    return this.knownFlow;
  }

  get isStatic(): boolean {
    return (this.flags & Acc.STATIC) !== 0;
  }

  get isPrivate(): boolean {
    return (this.flags & Acc.PRIVATE) !== 0;
  }

  get isAbstract(): boolean {
    return (this.flags & Acc.ABSTRACT) !== 0;
  }

  get isNative(): boolean {
    return (this.flags & Acc.NATIVE) !== 0;
  }

  get isSynchronized(): boolean {
    return (this.flags & Acc.SYNCHRONIZED) !== 0;
  }

  /** Whether no class can override the method. */
  get isFinal(): boolean {
    return (
      ((this.flags & (Acc.PRIVATE | Acc.STATIC | Acc.FINAL)) | (this.owner.flags & Acc.FINAL)) !== 0 ||
      this.name === "<init>"
    );
  }

  /** The offset of the method's vtable entry in the record of each subclass. An interface's methods have no entry. */
  get vtableOffset(): number {
    return KlassLayout.vtable + 4 * (this.owner.vtableStart + this.index);
  }

  /** Whether the method is annotated with `hint`. Only the library's classes may give hints. */
  has(hint: Hint): boolean {
    if (this.knownHints < 0) {
      this.knownHints = this.info === undefined || this.owner.isHidden ? Hint.hidden : 0;
      if (this.info !== undefined && this.owner.loader.isTrusted) {
        for (const type of this.file.annotationTypes(this.info.attributes)) this.knownHints |= HINTS.get(type) ?? 0;
        // The natives that switch stacks have a frame only on their slow paths.
        if (this.isNative && this.owner.name === "jdk/internal/vm/Continuation") this.knownHints |= Hint.hidden;
      }
    }
    return (this.knownHints & hint) !== 0;
  }

  /** The source line at `bci`, as stack traces give it: -2 for a native method, -1 if unknown. */
  lineNumber(bci: number): number {
    return this.hasCode ? this.file.lineNumber(this.code, bci) : -2;
  }

  /** "int java.lang.String.indexOf(int)". */
  get sourceName(): string {
    return sourceMethodName(`${this.owner.binaryName}.${this.name}`, this.descriptor);
  }

  /** "java.lang.String::indexOf". */
  toString(): string {
    return `${this.owner.binaryName}::${this.name}`;
  }
}
