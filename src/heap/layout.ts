// Where things are in the arena and in an object. TypeScript, the collector and generated code all read these.

/** An object, as its offset in the arena. It is kept as a signed 32-bit integer, and the collector may move it. */
export type Ref = number & { readonly brand: "Ref" };
export const NULL = 0 as Ref;

/** The offset of any byte of the arena. Readers index with `>>>`, so it may be signed or not. */
export type Address = number;

/** The address of a class's record (`KlassLayout`), or 0 for none. Records never move. */
export type KlassRecord = (Address & { readonly brand: "KlassRecord" }) | 0;

/** The address of a method's record (the runtime's `MethodLayout`), or 0 for none. */
export type MethodRecord = (Address & { readonly brand: "MethodRecord" }) | 0;

/** The arena's fixed regions, by their first address. Thread stacks and off-heap memory lie after the heap. */
export enum Region {
  globals = 0x0000_1000,
  dispatchTables = 0x0001_0000,
  pairCache = 0x0010_0000,
  roots = 0x0020_0000,
  cards = 0x0100_0000,
  metadata = 0x0180_0000,
  bytecode = 0x0c00_0000,
  branchProfiles = 0x0e00_0000,
  code = 0x1000_0000,
  heap = 0x1800_0000,
}

/** All that 32-bit offsets reach. A smaller arena has the same regions, and less room for the heap and for what follows. */
export const LARGEST_ARENA = 2 ** 32;

export enum Global {
  /** The zeroed part of the nursery that inline allocation bumps through. */
  allocationTop = Region.globals,
  allocationEnd = Region.globals + 4,
  /** The state of the generator of identity hashes. */
  hashSeed = Region.globals + 8,
  /** Counts C's pointers into the heap. While it has any, nothing is collected, and the old space takes what eden cannot. */
  pins = Region.globals + 12,
  /** An `Object` outside the heap. `Unsafe` reaches static fields as offsets from it. */
  staticBase = Region.globals + 16,
  /** The next id of a `java.lang.Thread`, in a release whose library counts them in the VM's memory. */
  nextThreadId = Region.globals + 24,
  /** The records of the primitive array classes, by `BasicType`. */
  primitiveArrays = Region.globals + 32,
  booleanArray = Region.globals + 32 + 4 * 4,
  /** Where the variables of the pool of continuations' stacks start. */
  continuations = Region.globals + 224,
  /** Where an engine's own variables start. */
  engine = Region.globals + 256,
}

export enum ObjectLayout {
  mark = 0,
  klass = 4,
  size = 8,
}

export enum ArrayLayout {
  length = 8,
  elements = 16,
}

export enum Mark {
  /** Some thread's lock list holds the object. */
  locked = 1,
  /** Threads wait to enter it, so unlocking has to wake one. */
  contended = 2,
  /** Threads may be in its `wait`, so `notify` has to look. */
  awaited = 4,
  /** The identity hash fills the rest; 0 until it is asked for. */
  hashShift = 3,
}

/** How the collector finds an object's size and references. */
export enum Shape {
  instance,
  primitiveArray,
  referenceArray,
  softReference,
  weakReference,
  finalReference,
  phantomReference,
}

/** A class's record. An object's `klass` word points to it. */
export enum KlassLayout {
  shape = 0,
  /** An instance's size in bytes, or the base-2 logarithm of an array element's. */
  size = 4,
  /** Points to the 16-bit offsets of an instance's reference fields, ended by 0. A `Reference`'s referent is left out. */
  referenceMap = 8,
  id = 12,
  /** The root that holds the `Class` object. */
  mirror = 16,
  state = 20,
  /** The thread block of the thread that is running the initializer. */
  initializer = 24,
  /** An array's element class. */
  element = 28,
  /** The offset in a subclass's record at which this class is found in `supers`; 0 if tests need the pair cache. */
  superOffset = 32,
  /** The access flags. */
  flags = 36,
  /** The array class of this class, once it exists. */
  array = 40,
  /** The bits of `Learned`. */
  learned = 44,
  /** The bits of `Watch`. */
  watch = 48,
  /** The record of `Finalizer.register` if the class has a finalizer, or else 0. */
  registrar = 52,
  /** The class and its superclasses by depth, `Object` first. */
  supers = 56,
  /** Method records by vtable index. An entry is 0 until a call first needs it. */
  vtable = 56 + 4 * 10,
}

/** What a native method has found out about a class, so that generated code can do without it from then on. */
export enum Learned {
  /** The class is `Cloneable` and has no finalizer. */
  clonesPlainly = 1,
  /** The class is initialized, and may have instances. */
  allocatesPlainly = 2,
  hasModifiers = 4,
  modifiersShift = 16,
}

/** Why a full collection has to report the instances of a class that it reaches: they may keep classes from unloading. */
export enum Watch {
  /** The class itself can be unloaded, and the collection has yet to reach it. */
  unreached = 1,
  mirror = 2,
  loader = 4,
  throwable = 8,
}

export enum Card {
  shift = 9,
  dirty = 1,
}

export const alignUp = (size: number, alignment: number): number => Math.ceil(size / alignment) * alignment;
