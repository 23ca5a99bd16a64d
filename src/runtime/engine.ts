// The seam between the runtime and whatever executes bytecode. The frame manager runs an engine until the engine leaves
// a message, and tells it of each class and method that comes or goes. `vm/` chooses the engine.
import type { Address, Ref } from "../heap/layout.ts";
import type { RefMapper } from "../heap/tracing.ts";
import type { Klass } from "./classes/klass.ts";
import type { Method } from "./classes/method.ts";
import type { Frame } from "./frames/frames.ts";
import type { Message } from "./messages.ts";
import type { NativeInterface } from "./native-interface.ts";
import type { Steps, Thread } from "./threads/thread.ts";

/** One Java method's activation. A compiled frame holds several where calls were inlined. */
export interface Position {
  readonly method: Method;
  readonly bci: number;
}

/** What the runtime needs to know about a compiled frame. */
export interface CompiledCode {
  /**
   * These stay loaded while the code has a frame: the classes of its methods, and those whose `Class` is a constant in
   * it.
   */
  readonly classes: readonly Klass[];
  /** The activations in the frame, innermost first. */
  positions(frame: Frame): readonly Position[];
  /** The index into `positions(frame)` of the activation that has taken the frame's lock record at `record`. */
  lockHolder(frame: Frame, record: Address): number;
  /** The objects in the live locals of `positions(frame)[depth]`. */
  objectsInLocals(frame: Frame, depth: number): Ref[];
  visitReferences(frame: Frame, visit: RefMapper): void;
  /**
   * Sends the thread to entry `handler` of the exception table of `positions(frame)[depth]`. The exception is the
   * thread's result.
   */
  enterHandler(thread: Thread, frame: Frame, depth: number, handler: number): void;
}

export interface SavedEngine {
  /** The parts of the code region that are in use. */
  readonly code: readonly (readonly [start: Address, end: Address])[];
  /** Plain data, from which the engine is made again. */
  readonly state: unknown;
}

/** All that the runtime knows of the code that runs Java. */
export interface Engine {
  /** The mode that `java -version` prints, such as "mixed mode". */
  readonly description: string;
  /** The pc at which an interpreted frame goes on from its bytecode pointer. */
  readonly interpreterPc: Address;
  /** Acts on `method_entry` or `method_resume` in the thread's block, and returns when the block holds another message. */
  run(thread: Thread): void;
  /** Gives a new method record its entries. */
  methodLinked(method: Method): void;
  classDefined(klass: Klass): void;
  /**
   * No instance of the classes and no frame of the methods is left. Their records are still whole, but the addresses will
   * be used again, so code that names one of the records must never run again.
   */
  classesUnloaded(classes: readonly Klass[], methods: readonly Method[]): void;
  /** The thread has stopped at a poll. */
  polled(thread: Thread): void;
  /** A thread's stack and block are about to be freed. */
  threadEnded(): void;
  /** Acts on a message that only this engine sends. */
  handle(thread: Thread, message: Message): Steps | undefined;
  compiledCode(id: number): CompiledCode;
  /** Gives back the memory of some pages of the arena, if this engine can. */
  clearPages(at: Address, length: number): void;
  /**
   * Prepares for a snapshot, after which the engine cannot run. Subtracts the arena's address from every pointer in the
   * engine's tables and in the records of `methods`.
   */
  save(methods: readonly Method[]): SavedEngine;
  /** Starts JNI. An engine that cannot call C lacks this method. */
  createNativeInterface?(): NativeInterface;
  close(): void;
}

/** An engine and its runtime refer to each other, so `Runtime.engine` holds this stand-in while the engine is made. */
export const NO_ENGINE = new Proxy({} as Engine, {
  get(_, member): never {
    throw new Error(`Engine.${String(member)} was used before the engine was made`);
  },
});
