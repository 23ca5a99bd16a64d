// The seam between the native engine and a processor. The compilers and the tiers ask a `Target` for its registers,
// frames, conventions, shared code and patches, and write their code through its `Emitter`. `cpu/` implements both.
import type { Kind } from "../classfile/descriptor.ts";
import type { Arena } from "../heap/arena.ts";
import type { Address } from "../heap/layout.ts";
import type { Method } from "../runtime/classes/method.ts";
import type { SavedEngine } from "../runtime/engine.ts";
import type { MethodKind } from "../runtime/layout.ts";
import type { CodeBuilder } from "./code-builder.ts";
import type { CodeMemory } from "./code-memory.ts";
import type { Emitter } from "./emitter.ts";
import type { Register } from "./locations.ts";

/** One VM's generated code for its processor. */
export interface Target {
  readonly registers: Registers;
  readonly frames: FrameGeometry;
  readonly convention: Convention;
  readonly memory: CodeMemory;
  readonly stubs: LinkingStubs;
  readonly interpreter: Interpreter;
  readonly routines: Routines;

  /** Runs the thread whose block this is, until the thread sends a message. */
  enter(block: Address): void;
  /** The emitter writes from `builder.start` on, into `draft`, where each byte has the index that it will have in the arena. */
  createEmitter(builder: CodeBuilder, draft: Uint8Array): Emitter;
  createListing(): Listing;

  /** The adapter from the interpreted convention to a method's compiled entry. */
  i2c(argumentKinds: readonly Kind[]): Address;
  /** The adapter from the compiled convention to the interpreter. */
  c2i(argumentKinds: readonly Kind[]): Address;
  /** The compiled entry of a method-handle linker. */
  linker(kind: MethodKind, argumentKinds: readonly Kind[]): Address;
  /** Tells the linkers where the fields of `java.lang.invoke` lie. To be called before a linker runs. */
  publishHandleLayout(): void;
  /** Sets up the stopped thread whose exit frame is at `exit`, so that it can go on at `method`'s interpreted entry. */
  prepareInterpretedCall(exit: Address, method: Method, senderSp: Address): void;

  /** The length of the patch that `patchToDeoptimize` writes. Compiled code has that much room after each site. */
  readonly patchSize: number;
  /** Makes a frame that goes on at `pc` send `deoptimize`. */
  patchToDeoptimize(pc: Address): void;
  /** Redirects the direct call that ends at `end`. */
  retargetCall(end: Address, to: Address): void;
  /** Makes a jump to any of these bytes end the process. */
  fillWithTraps(start: Address, end: Address): void;
  /** Whether L2's back end has marked the call that returns to `pc` as one that takes what it throws in `ThreadLayout.caught`. */
  hasCatchMark(pc: Address): boolean;

  /** As `Engine.save`. */
  save(methods: readonly Method[]): SavedEngine;
}

/** The registers that the compilers may hand out, as bit sets. */
export interface Registers {
  readonly general: number;
  readonly floating: number;
  nameOf(register: Register): string;
}

/** The layout of a compiled frame and of an exit frame, in bytes from their frame pointers. */
export interface FrameGeometry {
  /** A frame's slots lie this far apart, each below the one before it. */
  readonly slotSize: number;
  /** The home of a slot, in a frame with room for `lockCount` lock records. */
  homeOf(lockCount: number, slot: number): number;
  /** A lock record, counted from the frame's oldest. */
  lockRecordAt(index: number): number;
  /** Where an exit frame keeps a register while the thread is stopped. */
  savedRegisterAt(register: Register): number;
}

/** How compiled code calls compiled code. A call preserves no register. */
export interface Convention {
  layOutArguments(kinds: readonly Kind[]): ArgumentLayout;
  resultRegister(kind: Kind): Register;
  /** Where the result of a message, such as a new object, comes back. */
  readonly messageResult: Register;
}

export interface Argument {
  readonly kind: Kind;
  /** The argument's first local, which is also its place among the interpreted convention's slots. */
  readonly local: number;
  /** `NO_REGISTER` if the argument goes on the stack. */
  readonly register: Register;
  /** For an argument on the stack, its distance from the caller's stack pointer. */
  readonly stackOffset: number;
}

export interface ArgumentLayout {
  readonly arguments: readonly Argument[];
  /** The slots that the interpreted convention takes. */
  readonly slots: number;
  readonly stackBytes: number;
}

/** The stubs that stand in a method's record until a call to the method has been linked. */
export interface LinkingStubs {
  /** The two entries of an empty vtable entry. */
  readonly fillVtableInterpreted: Address;
  readonly fillVtableCompiled: Address;
  /** The compiled entry of a method that has no adapter yet. */
  readonly linkAdapter: Address;
}

/** The ways into the template interpreter. */
export interface Interpreter {
  /** By `MethodKind`. */
  readonly entries: readonly Address[];
  /** Goes on from the frame's bytecode pointer, with the whole expression stack in memory. */
  readonly resume: Address;
  /**
   * Where a call returns to in a frame that deoptimization has built, by the length of the invoke and the `Kind` of
   * its result. The frame's last sp already leaves out the arguments.
   */
  readonly deoptimizedReturns: Readonly<Record<number, readonly Address[]>>;
  readonly end: Address;
}

/** Hand-written code that stands in for some of the library's methods, in every tier. */
export interface Routines {
  has(method: Method): boolean;
  /** The routine's entry in the compiled convention, or 0 if the method has no routine. */
  entryOf(method: Method): Address;
}

/** Generated code as text, with notes at the addresses where its generator left them. */
export interface Listing {
  note(address: Address, text: string): void;
  /** Marks bytes that are a jump table and not instructions. */
  table(start: Address, end: Address): void;
  lines(arena: Arena, start: Address, end: Address): string[];
}
