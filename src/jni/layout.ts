// What JNI's generated code shares with TypeScript, and the constants of jni.h.
import { JniVersion } from "../runtime/native-interface.ts";

/** The arena record of a thread's `Env`. A pointer has 8 bytes here, whatever its size in C. */
export enum EnvLayout {
  /** The `JNIEnv*` that C gets. */
  pointer = 0,
  /** Pointer: where the next C frame goes. */
  cStack = 8,
  /** Pointer: no native method is called with `cStack` below it. */
  cStackLimit = 16,
  /** Pointers: the frame of the native method whose C function is running, and the Java stack's end below it. */
  frame = 24,
  javaStack = 32,
  /** The number of slots in use for local references, and the first that belongs to the newest local frame. */
  localCount = 40,
  localBase = 44,
  pendingException = 48,
  /** Not 0 if the thread has to poll once C returns. A wrapper tests this and the field before it as one. */
  owesPoll = 52,
  /** The thread's share of `Global.pins`, which counts the critical arrays that C holds. */
  pins = 56,
  /** Pointers, for a system that is told of each switch: the C stack's ends, and its lowest committed address. */
  cStackTop = 64,
  cStackBottom = 72,
  cStackCommitted = 80,
  size = 88,
}

export enum Status {
  ok = 0,
  error = -1,
  detached = -2,
  wrongVersion = -3,
}

/** The versions that a release accepts, given its newest. */
export function supportedVersions(newest: JniVersion): JniVersion[] {
  const { v1_1, v1_2, v1_4, v1_6, v1_8, v9, v10, v19, v20, v21, v24 } = JniVersion;
  return [v1_1, v1_2, v1_4, v1_6, v1_8, v9, v10, v19, v20, v21, v24].filter((version) => version <= newest);
}
