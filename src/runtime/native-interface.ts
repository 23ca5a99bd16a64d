import type { RefMapper } from "../heap/tracing.ts";
import type { Klass } from "./classes/klass.ts";
import type { Method } from "./classes/method.ts";
import type { Message } from "./messages.ts";
import type { NativeFunction } from "./natives.ts";
import type { Steps, Thread } from "./threads/thread.ts";

export enum JniVersion {
  v1_1 = 0x10001,
  v1_2 = 0x10002,
  v1_4 = 0x10004,
  v1_6 = 0x10006,
  v1_8 = 0x10008,
  v9 = 0x90000,
  v10 = 0xa0000,
  v19 = 0x130000,
  v20 = 0x140000,
  v21 = 0x150000,
  v24 = 0x180000,
}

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
