import type { MethodRecord, Ref } from "../heap/layout.ts";
import type { RefMapper } from "../heap/tracing.ts";
import type { Klass } from "./classes/klass.ts";
import type { Method } from "./classes/method.ts";
import type { Frame } from "./frames/frames.ts";
import type { InstanceField } from "./library/members.ts";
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

/** A register, a place on C's stack or a placeholder, as the library's `VMStorage` numbers it for this processor. */
export interface Storage {
  readonly type: number;
  readonly indexOrOffset: number;
}

/** A call to or from C, once the library has taken its structures apart. */
export interface CallShape {
  /** The Java side, which has only `int`, `long`, `float`, `double` and `Object`. */
  readonly descriptor: string;
  /** C's side of each parameter. An `Object` is a heap segment's array or null; the offset that follows it has none. */
  readonly parameters: readonly (Storage | undefined)[];
  /** More than one result goes through a buffer, whose address is among the parameters. */
  readonly results: readonly Storage[];
  /** What a downcall captures, as the bits of the library's `CapturableState`. */
  readonly capturedStates?: number;
}

/** The VM's part of the foreign function API. Addresses are the process's. */
export interface ForeignLinker {
  /** Opens a library without running JNI's hooks. Gives its handle, or 0. */
  open(name: string): number;
  close(handle: number): void;
  /** The address of a symbol of the C library, or 0. */
  systemSymbol(name: string): number;
  /** The static method that makes such calls. `linkToNative` finds it in the field `holder` of its last argument. */
  downcall(shape: CallShape, holder: InstanceField): MethodRecord;
  /** The offset of that field, once there is a downcall. */
  readonly targetOffset: number;
  /** A new C function that invokes the method handle. */
  upcall(shape: CallShape, handle: Ref): number;
  /** False if the address is not that of a live upcall stub. */
  freeUpcall(address: number): boolean;
  /** An exception has reached a native frame. If it comes out of an upcall, this ends the VM and gives true. */
  stopsException(thread: Thread, frame: Frame, throwable: Ref): boolean;
}

/** All that the runtime knows of calling C. A VM has one from the moment that it first opens a library or links a call. */
export interface NativeInterface {
  readonly foreign: ForeignLinker;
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
