// What JNI needs of a processor and its C convention: the machine code on both sides of the border with C, and the
// places in which C passes arguments. The rest of this folder knows neither.
import type { BasicType } from "../classfile/descriptor.ts";
import type { Address } from "../heap/layout.ts";
import type { SystemThread } from "../host/machine-code.ts";
import type { Method } from "../runtime/classes/method.ts";
import type { CallShape } from "../runtime/native-interface.ts";
import type { Arguments, JavaArguments } from "./arguments.ts";
import type { Env } from "./env.ts";

export interface JniBackEnd {
  /** The size of a C pointer, in bytes. */
  readonly pointerSize: number;
  /**
   * An entry in the compiled convention, which builds a `NativeFrame` and calls the C function in the method's record.
   * It sends `jni_attach` if the thread has no `Env` yet.
   */
  wrapperFor(method: Method): Address;
  /**
   * Emits an entry for each function of the `JNIEnv` table. An entry tries its fast path, if it has one, and otherwise
   * sends `jni_function` with its index in `fastPaths`.
   */
  emitEnvFunctions(fastPaths: readonly (FastPath | undefined)[], vmThread: SystemThread): Address[];
  /** `GetEnv` accepts these `versions`. */
  emitVmFunctions(vmThread: SystemThread, versions: readonly number[]): VmFunctions;
  /** During `jni_function`: the function's arguments after the `JNIEnv*`. */
  callArguments(env: Env): Arguments;
  /** The arguments in a `va_list`. Reading leaves the list unchanged, so C may pass it again. */
  listArguments(env: Env, list: number): JavaArguments;
  createForeignBackEnd(vmThread: SystemThread): ForeignBackEnd;
}

/** The machine code of the foreign function API. */
export interface ForeignBackEnd {
  /** Tells `linkToNative` the `ForeignLinker.targetOffset`. */
  publishTargetOffset(offset: number): void;
  /** As `wrapperFor`, but the C function is among the arguments, and gets no `JNIEnv*`. */
  downcallWrapper(method: Method, shape: CallShape): Address;
  /**
   * The code behind a trampoline, whose argument is the root of a method handle. It switches to the stack of the running
   * thread's `NativeFrame`, and calls the handle from that frame. To be asked for once for each shape.
   */
  upcallEntry(shape: CallShape): { readonly entry: Address; readonly returnPc: Address };
  /** Code that writes the text to the standard error and ends the process. Any thread may run it. */
  fatalEntry(text: string): Address;
  /** The process address of what the JDK's own `syslookup` library would define under this name, or 0. */
  lookupSymbol(name: string): number;
  /** A page of trampolines, which is never freed. Empty if there is no memory. */
  allocateTrampolines(): Trampoline[];
}

/** A C function outside the arena that only jumps on. */
export interface Trampoline {
  readonly address: number;
  aim(target: number, argument: number): void;
}

/**
 * The common case of a JNI function, which machine code handles without a message. Most only save time, but `pinArray`
 * and `unpinArray` have no counterpart in TypeScript.
 */
export type FastPath =
  | { readonly op: "getField" | "setField" | "getRegion" | "setRegion"; readonly type: BasicType }
  | { readonly op: "arrayLength" | "pinArray" | "unpinArray" | "exceptionCheck" | "exceptionOccurred" };

/**
 * The process addresses of the `JavaVM`'s functions and two helpers. The code must outlive the arena, and be safe on
 * any thread.
 */
export interface VmFunctions {
  readonly destroyJavaVm: number;
  readonly attachCurrentThread: number;
  readonly detachCurrentThread: number;
  readonly getEnv: number;
  /** The C function of a static native `(long hook, long javaVm)`, which calls a library's `hook(javaVm, NULL)`. */
  readonly hookCaller: number;
  /** Stands for any JNI function once the VM is closed. */
  readonly returnZero: number;
  /** Makes the functions treat every thread as detached from now on, and keep away from the arena. */
  close(): void;
}
