import { Global } from "../../../heap/layout.ts";

/** The native engine's variables in the arena. */
export enum EngineGlobal {
  /** Pointer: Node's stack, while Java runs. */
  hostSp = Global.engine,
  /** Pointer to where the ticker looks for the running thread. */
  runningThread = Global.engine + 8,
  /** The offsets of the fields that the linkers read, once `java.lang.invoke` is loaded: see `HandleLayout`. */
  handleForm = Global.engine + 16,
  formEntry = Global.engine + 20,
  memberTarget = Global.engine + 24,
  /** `ForeignLinker.targetOffset`, for `linkToNative`. */
  downcallTarget = Global.engine + 28,
  /** What CPUID has answered; see `features.ts`. */
  cpuid = Global.engine + 32,
  /** Pointers to C functions, in the order in which intrinsics have asked for them. */
  cFunctions = Global.engine + 64,
}
