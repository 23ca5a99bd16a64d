// A class as the runtime's TypeScript sees it; running code sees only its record in the arena. Most classes are hardly
// used, so fields, methods and the class file itself are decoded, or read from the snapshot, on first use.
import { Acc } from "../../classfile/access.ts";
import type { ClassFile, InnerClass } from "../../classfile/class-file.ts";
import { BasicType, binaryName, letterOf, packageOf } from "../../classfile/descriptor.ts";
import type { Verdict } from "../../classfile/verifier/verify.ts";
import type { KlassRecord } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import type { SavedClass } from "../archive.ts";
import type { LibraryField } from "../library/members.ts";
import type { Thread } from "../threads/thread.ts";
import type { ClassGroup } from "./class-group.ts";
import { declaredFields, type Field } from "./field.ts";
import type { Loader, Module } from "./loader.ts";
import { Method } from "./method.ts";

export enum ClassState {
  loaded,
  linked,
  initializing,
  initialized,
  erroneous,
}

export const hasBegunInitializing = (state: ClassState): boolean =>
  state !== ClassState.loaded && state !== ClassState.linked;

/** A class gets a map of its methods by name once it has been searched this often. */
const SEARCHES_WITHOUT_MAP = 24;
const NOT_ASCII = /[^ -~]/;

/** A class, interface, array class or primitive type. `class-builder.ts` makes them. */
export class Klass {
  /** The class's record, which objects point to. */
  address: KlassRecord = 0;
  /** The index in `Runtime.classes`. */
  id = 0;
  /** The root that holds the `Class` object. */
  mirror: Root = 0;
  state = ClassState.loaded;
  /** During initialization: the thread that runs the initializer, and the threads that wait for it. */
  initializer: Thread | undefined = undefined;
  waiters: Thread[] | undefined = undefined;
  /** The root of the error that describes a failed initialization. */
  initializationError: Root = 0;

  /** Where the instance fields end, and an instance's size. */
  fieldsEnd = 0;
  instanceSize = 0;
  /** The offsets of all reference fields in an instance. */
  referenceOffsets: readonly number[] = [];
  /** The vtable indexes of the class's own methods, which follow the superclass's. */
  vtableStart = 0;
  vtableEnd = 0;
  readonly depth: number;
  hasFinalizer = false;
  isHidden = false;
  /** Whether the class skips access checks and verification, as reflection's generated accessors do. */
  isMagic = false;

  /** An array class's element class. */
  element: Klass | undefined = undefined;
  /** The class of arrays of this class, once `arrayClassOf` has made or found it. */
  array: Klass | undefined = undefined;
  /** `reference` for all but the primitive types. */
  type = BasicType.reference;
  nestHost: Klass | undefined = undefined;
  /** Why the class is its own nest host, though its NestHost attribute names another. */
  nestHostError: string | undefined = undefined;
  /** The roots of the `ProtectionDomain` and of the array of signers, or 0 for none. */
  protectionDomain: Root = 0;
  signers: Root = 0;

  /** Whether the class has to be verified, and what earlier runs have found out about its class file. */
  needsVerification = false;
  verdict: Verdict | undefined = undefined;
  /** The classes that it is unloaded with. Undefined for a class that is never unloaded. */
  group: ClassGroup | undefined = undefined;
  /** For a class from a snapshot: the parts that are read on first use. */
  saved: SavedClass | undefined = undefined;
  /** The cache of `offsetOf`, by field name. */
  knownOffsets: Map<string, number> | undefined = undefined;
  /** Cached by `preparation.ts`: the overridable methods whose descriptors need loading constraints. */
  constrainedMethods: readonly Method[] | undefined = undefined;
  /** The selectors that `selectorFor` has made for calls whose receiver must implement this interface. */
  selectors: Method[] | undefined = undefined;
  private knownFields: Field[] | undefined = undefined;
  private knownSubtypes: Klass[] | undefined = undefined;
  private hasSavedSubtypes = false;
  private knownResolved: Map<number, object | Root> | undefined = undefined;
  private knownPackage: string | undefined = undefined;
  private knownModule: Module | undefined = undefined;
  private knownModifiers: number | undefined = undefined;
  /** By index, with gaps until `methods` is asked for. */
  private knownMethods: Method[] | undefined = undefined;
  private hasAllMethods = false;
  private nameLengths: number[] | undefined = undefined;
  private searches = 0;
  private knownFinalMethods: Method[] | undefined = undefined;
  private methodsByName: Map<string, number[]> | undefined = undefined;
  private knownInterfaces: ReadonlySet<Klass> | undefined = undefined;

  constructor(
    /** The internal name. A hidden class's name has a suffix after a plus sign. */
    readonly name: string,
    readonly flags: number,
    readonly loader: Loader,
    /** `Object` for an interface or an array class. */
    readonly superclass: Klass | undefined,
    readonly interfaces: readonly Klass[],
    private knownFile: ClassFile | undefined,
  ) {
    this.depth = superclass === undefined ? 0 : superclass.depth + 1;
  }

  /** Array classes and primitive types have no class file. */
  get file(): ClassFile | undefined {
    this.knownFile ??= this.saved?.file();
    return this.knownFile;
  }

  get fields(): Field[] {
    this.knownFields ??= this.saved?.fields(this) ?? (this.file === undefined ? [] : declaredFields(this, this.file));
    return this.knownFields;
  }

  /** The classes that name this class as their superclass or as a direct superinterface. */
  get subtypes(): readonly Klass[] {
    if (this.saved !== undefined && !this.hasSavedSubtypes) {
      this.hasSavedSubtypes = true;
      this.knownSubtypes = this.saved.subtypes().concat(this.knownSubtypes ?? []);
    }
    return this.knownSubtypes ?? [];
  }

  removeSubtypes(isDead: (klass: Klass) => boolean): void {
    this.knownSubtypes = this.knownSubtypes?.filter((klass) => !isDead(klass));
  }

  addSubtype(klass: Klass): void {
    if (this.knownSubtypes === undefined) this.knownSubtypes = [klass];
    else this.knownSubtypes.push(klass);
  }

  /** What the constant-pool entries have resolved to; see `outcomes.ts`. A snapshot keeps only constants and call sites. */
  get resolved(): Map<number, object | Root> {
    this.knownResolved ??= this.saved?.resolved() ?? new Map();
    return this.knownResolved;
  }

  get isInterface(): boolean {
    return (this.flags & Acc.INTERFACE) !== 0;
  }

  get isAbstract(): boolean {
    return (this.flags & Acc.ABSTRACT) !== 0;
  }

  get isPrimitive(): boolean {
    return this.type !== BasicType.reference;
  }

  get isInitialized(): boolean {
    return this.state === ClassState.initialized;
  }

  /** The innermost element type of an array class, and any other class itself. */
  get bottom(): Klass {
    return this.element?.bottom ?? this;
  }

  /** As `Class.getName` has it. */
  get binaryName(): string {
    const name = binaryName(this.name);
    return this.bottom.isHidden ? name.replace(/\+(?=[^+]*$)/, "/") : name;
  }

  get descriptor(): string {
    if (this.isPrimitive) return letterOf(this.type);
    return this.element === undefined ? `L${this.name};` : this.name;
  }

  get packageName(): string {
    this.knownPackage ??= packageOf(this.bottom.name);
    return this.knownPackage;
  }

  get module(): Module {
    this.knownModule ??= this.loader.moduleOf(this.bottom.isPrimitive ? "java/lang" : this.packageName);
    return this.knownModule;
  }

  /** The entry of its InnerClasses attribute in which a nested class describes itself. */
  get nesting(): InnerClass | undefined {
    const { file } = this;
    return file?.innerClasses().find(({ innerIndex }) => innerIndex !== 0 && file.pool.text(innerIndex) === file.name);
  }

  /** As `Class.getModifiers` has them. */
  get modifiers(): number {
    const { element } = this;
    if (element !== undefined)
      return (element.modifiers & (Acc.PUBLIC | Acc.PROTECTED | Acc.PRIVATE)) | Acc.ABSTRACT | Acc.FINAL;
    this.knownModifiers ??= (this.nesting?.flags ?? this.flags) & ~Acc.SUPER & 0x7fff;
    return this.knownModifiers;
  }

  get methods(): readonly Method[] {
    if (!this.hasAllMethods) {
      this.knownMethods = this.file?.methods.map((_, index) => this.methodAt(index)) ?? [];
      this.hasAllMethods = true;
    }
    return this.knownMethods as Method[];
  }

  /** As `methods[index]`, without making the other methods. */
  methodAt(index: number): Method {
    let method = this.knownMethods?.[index] ?? this.saved?.linkedMethod(index);
    if (method === undefined) {
      const { methods, pool } = this.file as ClassFile;
      const info = methods[index];
      method = new Method(this, index, info.flags, pool.utf8(info.nameIndex), info, undefined);
      this.knownMethods ??= new Array(methods.length);
      this.knownMethods[index] = method;
    }
    return method;
  }

  /** The methods that this class declares and no subclass may override. */
  get finalMethods(): readonly Method[] {
    this.knownFinalMethods ??= (this.file?.methods ?? []).flatMap(({ flags }, index) =>
      (flags & (Acc.FINAL | Acc.PRIVATE | Acc.STATIC)) === Acc.FINAL ? this.methodAt(index) : [],
    );
    return this.knownFinalMethods;
  }

  /** Every interface that this class implements or extends, directly or not. */
  get allInterfaces(): ReadonlySet<Klass> {
    if (this.knownInterfaces !== undefined) return this.knownInterfaces;
    if (this.interfaces.length === 0 && this.superclass !== undefined) return this.superclass.allInterfaces;
    const all = new Set(this.superclass?.allInterfaces);
    for (const direct of this.interfaces) {
      all.add(direct);
      for (const inherited of direct.allInterfaces) all.add(inherited);
    }
    this.knownInterfaces = all;
    return all;
  }

  /** The method that this class itself declares; with no descriptor, any of that name. */
  declaredMethod(name: string, descriptor?: string): Method | undefined {
    if (this.saved !== undefined) {
      const index = this.saved.findMethod(name, descriptor);
      return index < 0 ? undefined : this.methodAt(index);
    }
    const { file } = this;
    if (file === undefined) return undefined;
    const { methods, pool } = file;
    if (this.searches++ < SEARCHES_WITHOUT_MAP && !NOT_ASCII.test(name)) {
      // Most classes are searched only a few times, and most of their names never need decoding.
      this.nameLengths ??= methods.map(({ nameIndex }) => pool.first(nameIndex));
      for (let i = this.nameLengths.indexOf(name.length); i >= 0; i = this.nameLengths.indexOf(name.length, i + 1)) {
        const { nameIndex, descriptorIndex } = methods[i];
        if (pool.utf8(nameIndex) === name && (descriptor === undefined || pool.utf8(descriptorIndex) === descriptor))
          return this.methodAt(i);
      }
      return undefined;
    }
    this.methodsByName ??= indexByName(file);
    const overloads = this.methodsByName.get(name);
    if (overloads === undefined) return undefined;
    for (let i = 0; i < overloads.length; i++) {
      if (descriptor === undefined || pool.utf8(methods[overloads[i]].descriptorIndex) === descriptor)
        return this.methodAt(overloads[i]);
    }
    return undefined;
  }

  /** A method of this class or a superclass that the VM counts on. */
  method(name: string, descriptor?: string): Method {
    const method = this.declaredMethod(name, descriptor) ?? this.superclass?.method(name, descriptor);
    if (method === undefined) throw new Error(`the class library has no method ${name}${descriptor ?? ""}`);
    return method;
  }

  /** Field lookup (JVMS 5.4.3.2): the class, then its interfaces, then its superclass. */
  findField(name: string, descriptor: string): Field | undefined {
    for (const field of this.fields)
      if (field.name === name && field.descriptor === descriptor && field.info !== undefined) return field;
    for (const parent of this.interfaces) {
      const field = parent.findField(name, descriptor);
      if (field !== undefined) return field;
    }
    return this.superclass?.findField(name, descriptor);
  }

  /**
   * The offset of an instance field, or the address of a static one, that the VM has declared. Superclasses come
   * first, so that a program's subclass cannot hide a field of the library.
   */
  offsetOf({ name, owner }: LibraryField): number {
    this.knownOffsets ??= new Map();
    let offset = this.knownOffsets.get(name);
    if (offset === undefined) {
      for (let klass: Klass | undefined = this; klass !== undefined; klass = klass.superclass) {
        offset = klass.fields.find((field) => field.name === name)?.offset ?? offset;
        if (offset !== undefined && klass.name === owner) break;
      }
      if (offset === undefined) throw new Error(`${this.name} has no field ${name}`);
      this.knownOffsets.set(name, offset);
    }
    return offset;
  }

  /** Whether this class is `other` or extends `other`. */
  isSubclassOf(other: Klass): boolean {
    let klass: Klass | undefined = this;
    while (klass !== undefined && klass.depth > other.depth) klass = klass.superclass;
    return klass === other;
  }

  /** Whether `checkcast other` accepts an instance of this class. */
  isSubtypeOf(other: Klass): boolean {
    if (this === other) return true;
    if (other.isInterface) return this.allInterfaces.has(other);
    if (this.element !== undefined && other.element !== undefined) return this.element.isSubtypeOf(other.element);
    return this.isSubclassOf(other);
  }

  /** Whether both classes are in one run-time package. */
  isSamePackage(other: Klass): boolean {
    return this.loader === other.loader && this.packageName === other.packageName;
  }
}

function indexByName({ methods, pool }: ClassFile): Map<string, number[]> {
  const byName = new Map<string, number[]>();
  for (let i = 0; i < methods.length; i++) {
    const name = pool.utf8(methods[i].nameIndex);
    const overloads = byName.get(name);
    if (overloads === undefined) byName.set(name, [i]);
    else overloads.push(i);
  }
  return byName;
}
