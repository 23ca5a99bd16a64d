import type { RefMapper } from "../heap/tracing.ts";
import type { Klass } from "./classes/klass.ts";
import type { Method } from "./classes/method.ts";
import type { Message } from "./messages.ts";
import type { NativeFunction } from "./natives.ts";
import type { Steps, Thread } from "./threads/thread.ts";

/** All that the runtime knows of JNI. A VM has one from the moment that it first opens a library. */
export interface NativeInterface {
  /** Opens a library for the loader of `caller`, and runs its `JNI_OnLoad`. */
  load(thread: Thread, path: string, caller: Klass): Steps<{ handle: number; version: number }>;
  /** Runs a library's `JNI_OnUnload`, and closes it. */
  unload(thread: Thread, handle: number): Steps;
  /** The address of a library's symbol, or 0. */
  symbol(handle: number, name: string): number;
  /** Links a method to the C function with its mangled name, if its loader's libraries have one. */
  findNative(method: Method): NativeFunction | undefined;
  /** Acts on `jni_attach` or `jni_function`, and returns the steps that remain, if any. */
  handle(thread: Thread, message: Message): Steps | undefined;
  /** Whether a thread that has stopped at a poll should go on, because C may hold a lock below its frames. */
  keepsTurn(thread: Thread): boolean;
  visitRoots(visit: RefMapper): void;
  threadEnded(thread: Thread): void;
  close(): void;
}
