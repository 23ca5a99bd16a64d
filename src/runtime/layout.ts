// The records and frames that the runtime shares with running code. A "pointer" is a machine address of 8 bytes;
// everything else that names a place is a 4-byte offset in the arena.
import { type Address, Region } from "../heap/layout.ts";

/** A thread's block. R15 points to it. */
export enum ThreadLayout {
  /** Pointer: compiled method entries compare the stack pointer with it. All ones asks for a poll, there and at back edges. */
  stackLimit = 0,
  /** Pointer: the true limit. */
  overflowLimit = 8,
  /** Pointer to the newest lock record. */
  lockTop = 16,
  /** Pointer to the exit frame, while the thread is not running. */
  exitFrame = 24,
  message = 32,
  argument0 = 36,
  argument1 = 40,
  /** The `java.lang.Thread`. */
  object = 44,
  /** The 8-byte result of a message or of a call through the call stub. */
  result = 48,
  /** The block's own offset. */
  self = 56,
  /** Its `JNIEnv`, or 0 until it needs one. */
  jniEnv = 60,
  /** What a call has thrown, on its way to the handlers that L2 has compiled for that call. Otherwise null. */
  caught = 64,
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
  /** Both count down to an overflow. */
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
  /** Pointers: where interpreted and compiled callers go. The record at 0, which an empty vtable entry names, has these two. */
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
  /** Its body is `return`. */
  empty,
  /** `Object`'s constructor, which makes an object finalizable (JLS 12.6.1) by going on to its class's `registrar`. */
  object_init,
  /** Its body returns a field of `this`. */
  accessor,
  /** Reinterprets a float's or double's bits, or the reverse. */
  bit_cast,
  invoke_basic,
  /** `linkToStatic` and `linkToSpecial`. */
  link_to_direct,
  /** `linkToVirtual` and `linkToInterface`. */
  link_to_dispatch,
}

/** Whether a method of this kind has no frame, but finds a method handle's target and goes on to that. */
export const isLinkerKind = (kind: MethodKind): boolean =>
  kind === MethodKind.invoke_basic || kind === MethodKind.link_to_direct || kind === MethodKind.link_to_dispatch;

/** The address of an entry of a constant-pool cache, or 0 for none. `siteAddress` finds an instruction's. */
export type CacheEntry = (Address & { readonly brand: "CacheEntry" }) | 0;

/** An entry of a method's constant-pool cache. Each instruction that links has its own. */
export enum SiteLayout {
  /** A method, a vtable offset, a static field's address, a class, a root, or a constant's low half. */
  target = 0,
  /** An appendix's root, an instance's size, a constant's high half, or the method that `klass` selects at an interface call. */
  extra = 4,
  /** The entry of an `ldc` ends here. */
  constantSize = 8,
  /**
   * At a call, a receiver's class. At a type test, the last class to pass it. Elsewhere, the class whose initializing
   * thread alone may run `guardedOpcode`.
   */
  klass = 8,
  /** One byte each. */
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

/** Offsets from the frame pointer that every kind of frame has. */
export enum FrameLayout {
  savedFp = 0,
  returnPc = 8,
  senderSp = 16,
}

/** The interpreted frame. Above it lie the locals, local 0 highest; below it the monitors, then the expression stack. */
export enum InterpretedFrame {
  /** Pointer: the caller's stack pointer, which a return restores. */
  senderSp = -8,
  /** Pointer: the stack pointer during a call, and otherwise 0. */
  lastSp = -16,
  method = -24,
  mirror = -32,
  /** Always 0: profiles lie in the constant-pool cache and beside the bytecode. */
  methodData = -40,
  /** Pointer. */
  cache = -48,
  /** Pointer to local 0. */
  locals = -56,
  /** Pointer to the current instruction. */
  bcp = -64,
  /** Pointer to the lowest lock record, or to this slot if there is none. */
  monitorTop = -72,
}

/** The compiled frame. Its slots lie below the id. */
export enum CompiledFrame {
  codeId = -8,
}

/** The frame of a JNI method's wrapper. C's own frames lie on another stack. */
export enum NativeFrame {
  method = -8,
  /** The caller's local references, which a return goes back to. */
  localCount = -16,
  localBase = -12,
  /** The lock record of a synchronized method. */
  lock = -32,
  /** The receiver or the class, and below it each other reference argument, 8 bytes apart. C's `jobject`s name these. */
  references = -40,
}

/** The call stub's frame. The arguments lie below it, and its saved frame pointer leads to an exit frame. */
export enum EntryFrame {
  method = -8,
  mxcsr = -4,
}

/** What a thread leaves on its stack when it returns to the frame manager. The portable engine saves no registers. */
export enum ExitFrame {
  /** A target keeps its registers between here and the frame pointer, as its `FrameGeometry` says. */
  bottom = -256,
  /** Room for a lock record of the runtime's, in which no target may keep a register. */
  spare = -224,
}

/** One acquisition of a monitor, in the frame that made it. A thread's records form a list, newest first. */
export enum LockRecord {
  /** Null while the record is free. */
  object = 0,
  /** Not 0 if the thread held the monitor already. */
  recursive = 4,
  /** Pointer to the next older record. */
  link = 8,
  size = 16,
}

/** The code region. A return pc tells the kind of its frame by the part that it lies in. */
export enum CodeRange {
  callStub = Region.code,
  interpreter = Region.code + 0x1000,
  /** Adapters and intrinsics, which have no frames, and JNI's wrappers. */
  adapters = Region.code + 0x40000,
  compiled = Region.code + 0x400000,
}

/** `jsr` pushes the bci to return to, with this tag. */
export enum ReturnAddress {
  tag = 0x7a5c0000,
}
