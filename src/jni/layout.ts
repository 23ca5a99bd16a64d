// What JNI's generated code shares with TypeScript, and the constants of jni.h.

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
  /** The thread's share of `Global.pins`, which counts the critical arrays that C holds. */
  pins = 52,
  size = 56,
}

export enum Status {
  ok = 0,
  error = -1,
  detached = -2,
  wrongVersion = -3,
}

export enum Version {
  v1_1 = 0x10001,
  v1_2 = 0x10002,
  v1_4 = 0x10004,
  v1_6 = 0x10006,
  v1_8 = 0x10008,
  v9 = 0x90000,
  v10 = 0xa0000,
}

export const supportedVersions = (): Version[] => Object.values(Version).filter((value) => typeof value === "number");
