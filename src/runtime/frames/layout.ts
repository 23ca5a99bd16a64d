// The frames of a Java stack, as far as the stack walker, the collector and the engines must agree on them. Offsets are
// from the frame pointer. A "pointer" is a machine address of 8 bytes; any other place is a 4-byte offset in the arena.
import { Region } from "../../heap/layout.ts";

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
  /** Pointer to the constant-pool cache. */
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
  /** The caller's count and base of local references, which a return restores. */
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

/**
 * A continuation runs on a stack of its own, and these are offsets from that stack's base. The base passes for an exit
 * frame, with these fields in place of the registers, so the call stub can build the first frame below it.
 */
export enum ContinuationStack {
  /** Pointers, while the continuation is mounted: the exit frame and the limit of the stack that it was entered from. */
  outerExit = FrameLayout.savedFp,
  outerLimit = -8,
  /** Pointers, while the continuation is suspended: its exit frame and its newest lock record. */
  innerExit = -16,
  innerLock = -24,
  /** Pointer to this stack's limit. */
  limit = -32,
  /** A lock record without an object. It ends the continuation's list, and links to the list of the outer stack. */
  lastLock = -48,
  /** The base of the enclosing continuation's stack, or 0. */
  outer = -52,
  /** The `StackChunk` of the continuation that has the stack, or null. */
  chunk = -56,
  isMounted = -60,
  /** Whether the continuation is a virtual thread's. */
  isVirtual = -64,
  /** The calls of `Continuation.pin` that are in force. */
  criticalSections = -68,
  /** Counts what ties the continuation to its carrier's state in the VM: calls from the runtime or from C, and JNI's monitors. */
  nativeTies = -72,
  /** Whether the suspended top frame needs the registers in its exit frame. */
  hasRegisters = -76,
  /** The base of the next stack in the pool's ring, and of the next that no continuation has, or 0. */
  next = -80,
  nextFree = -84,
  entryFrame = ExitFrame.bottom - FrameLayout.senderSp,
  /** Not an offset: the return pc that tells a base from a true exit frame. */
  mark = 1,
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
