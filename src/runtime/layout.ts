// The records that the runtime shares with running code: a thread's block, a method's record, and the caches and
// profiles. A "pointer" is a machine address of 8 bytes; everything else that names a place is a 4-byte offset in the
// arena. `frames/layout.ts` has the frames.
import { type Address, Region } from "../heap/layout.ts";

/** A thread's block. Generated code keeps a pointer to it in a register, and polls rely on its low byte not being 0. */
export enum ThreadLayout {
  /**
   * Pointer: compiled method entries compare the stack pointer with it. All ones asks for a poll, there and at back
   * edges.
   */
  stackLimit = 0,
  /** Pointer: the stack's true limit, which `stackLimit` goes back to after a poll. */
  overflowLimit = 8,
  /** Pointer to the newest lock record. */
  lockTop = 16,
  /** Pointer to the exit frame, while the thread is not running. */
  exitFrame = 24,
  message = 32,
  argument0 = 36,
  argument1 = 40,
  /** The platform thread's `java.lang.Thread`. */
  object = 44,
  /** The 8-byte result of a message or of a call through the call stub. */
  result = 48,
  /** The block's own offset. */
  self = 56,
  /** The thread's `JNIEnv`, or 0 until its first JNI call. */
  jniEnv = 60,
  /** What a call has thrown, on its way to the handlers that L2 has compiled for that call. Otherwise null. */
  caught = 64,
  /** What `Thread.currentThread` gives: `object`, or the virtual thread that is mounted. */
  current = 68,
  /** The base of the stack of the innermost continuation that is mounted, or 0. */
  continuation = 72,
  /** The array in which the library caches the values of scoped values, or null. */
  scopedValueCache = 76,
  /** The call stub's arguments, an 8-byte slot each, first to last. */
  parameters = 80,
  size = 80 + 8 * 256,
}

/** A method's record. */
export enum MethodLayout {
  /** Pointer to the rewritten bytecode. */
  bytecode = 0,
  /** Pointer to the constant-pool cache. */
  cache = 8,
  /** A JNI method has no cache, and keeps the pointer to its C function here. */
  nativeFunction = 8,
  id = 16,
  /** The root that holds the declaring class's mirror. */
  mirror = 20,
  parameterSlots = 24,
  /** The locals that are not parameters. */
  extraLocals = 28,
  /** The most stack that an interpreted frame adds to its arguments, in bytes. */
  frameSize = 32,
  /** Both counters count down, and the interpreter sends a message when one runs out. */
  invocationCounter = 36,
  backedgeCounter = 40,
  kind = 44,
  /** The `Kind` of the result. */
  resultKind = 48,
  /** The `BasicType` of the result, to which `ireturn` narrows it. */
  resultType = 52,
  isStatic = 56,
  /** Pointer: the interpreter's entry for this kind of method, whether or not it is compiled. */
  interpreterEntry = 64,
  /**
   * Pointers: where interpreted and compiled callers go. An empty vtable entry names a record at address 0, in which
   * these two lead to the stubs that fill the entry.
   */
  interpretedEntry = 72,
  compiledEntry = 80,
  size = 88,
}

/** The fields of a method's record that a snapshot has to relocate. */
export const METHOD_POINTERS = [
  MethodLayout.bytecode,
  MethodLayout.cache,
  MethodLayout.interpreterEntry,
  MethodLayout.interpretedEntry,
  MethodLayout.compiledEntry,
];

/** Which entry a method gets. */
export enum MethodKind {
  zerolocals,
  zerolocals_synchronized,
  native,
  native_synchronized,
  /** A method whose body is `return`. */
  empty,
  /** `Object`'s constructor, which makes an object finalizable (JLS 12.6.1) by going on to its class's `registrar`. */
  object_init,
  /** A method that only returns a field of `this`. */
  accessor,
  /** Reinterprets a float's or double's bits, or the reverse. */
  bit_cast,
  invoke_basic,
  /** `linkToStatic` and `linkToSpecial`. */
  link_to_direct,
  /** `linkToVirtual` and `linkToInterface`. */
  link_to_dispatch,
  link_to_native,
}

/** Whether a method of this kind has no frame, but finds a method handle's target and goes on to that. */
export const isLinkerKind = (kind: MethodKind): boolean =>
  kind === MethodKind.invoke_basic ||
  kind === MethodKind.link_to_direct ||
  kind === MethodKind.link_to_dispatch ||
  kind === MethodKind.link_to_native;

/** The address of an entry of a constant-pool cache, or 0 for none. `siteAddress` finds an instruction's. */
export type CacheEntry = (Address & { readonly brand: "CacheEntry" }) | 0;

/** An entry of a method's constant-pool cache. Each instruction that links has its own. */
export enum SiteLayout {
  /** A method, a vtable offset, a static field's address, a class, a root, or a constant's low half. */
  target = 0,
  /**
   * An appendix's root, an instance's size, a constant's high half, or the method that `klass` selects at an interface
   * call.
   */
  extra = 4,
  /** The size of an `ldc`'s entry, which has only the two fields above. */
  constantSize = 8,
  /**
   * At a call, a receiver's class. At a type test, the last class to pass it. Elsewhere, the class whose initializing
   * thread alone may run `guardedOpcode`.
   */
  klass = 8,
  /** This field and the next three are one byte each. */
  argumentSlots = 12,
  resultKind = 13,
  guardedOpcode = 14,
  /** Set once a call has seen a third class. */
  isMegamorphic = 15,
  /** At a call, another receiver's class. At a type test, the last class to fail it. */
  otherKlass = 16,
  size = 24,
}

/**
 * A conditional branch counts its outcomes in two bytes, this far from its opcode. When one count overflows, both are
 * halved, so they keep their ratio, and 0 means never.
 */
export enum BranchProfile {
  taken = Region.branchProfiles - Region.bytecode,
  notTaken = Region.branchProfiles - Region.bytecode + 1,
}

/** An open-addressed table of what is known about (class, interface method) and (class, supertype) pairs. */
export enum PairCache {
  klass = 0,
  key = 4,
  value = 8,
  entryShift = 4,
  indexBits = 16,
  keyFactor = 31,
  hashFactor = 0x2c9277b5,
}
