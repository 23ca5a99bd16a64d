// The fields that every supported library has, and that the runtime or several floors above it use. A field that only
// one file's natives use is declared in that file.

import { BasicType } from "../../classfile/descriptor.ts";
import { instanceFields, staticFields } from "./members.ts";

export const StringField = instanceFields("java/lang/String", { value: "reference", coder: "byte" });

export const BOX_NAMES: Readonly<Partial<Record<BasicType, string>>> = {
  [BasicType.boolean]: "java/lang/Boolean",
  [BasicType.char]: "java/lang/Character",
  [BasicType.float]: "java/lang/Float",
  [BasicType.double]: "java/lang/Double",
  [BasicType.byte]: "java/lang/Byte",
  [BasicType.short]: "java/lang/Short",
  [BasicType.int]: "java/lang/Integer",
  [BasicType.long]: "java/lang/Long",
};

export const BoxField = instanceFields(Object.values(BOX_NAMES), { value: "primitive" });

export const ThrowableField = instanceFields("java/lang/Throwable", {
  backtrace: "reference",
  detailMessage: "reference",
  cause: "reference",
  depth: "int",
});

/** `klass` is injected: the address of the class's record. */
export const ClassField = instanceFields("java/lang/Class", {
  name: "reference",
  module: "reference",
  classLoader: "reference",
  classData: "reference",
  componentType: "reference",
  klass: "int",
});

/** `loaderId` is injected: a `Loader`'s id, or 0 before the VM has met the loader. */
export const LoaderField = instanceFields("java/lang/ClassLoader", {
  parent: "reference",
  name: "reference",
  unnamedModule: "reference",
  nameAndId: "reference",
  loaderId: "int",
});

/** `moduleId` is injected: one more than a named `Module`'s id, or else 0. */
export const ModuleField = instanceFields("java/lang/Module", {
  name: "reference",
  loader: "reference",
  moduleId: "int",
});

/** The release's `ThreadProfile` has the rest of a thread's state. */
export const ThreadField = instanceFields("java/lang/Thread", {
  name: "reference",
  interrupted: "boolean",
  eetop: "long",
  contextClassLoader: "reference",
  threadLocals: "reference",
  tid: "long",
  parkBlocker: "reference",
});

/** The values of Java 25's `VirtualThread.state` that the VM reads or sets, and a flag that may go with any. */
export enum VirtualState {
  RUNNING = 2,
  PARKED = 4,
  PINNED = 5,
  TIMED_PARKED = 7,
  TIMED_PINNED = 8,
  BLOCKING = 12,
  BLOCKED = 13,
  WAITING = 15,
  WAIT = 16,
  TIMED_WAITING = 17,
  TIMED_WAIT = 18,
  TERMINATED = 99,
  SUSPENDED = 0x100,
}

export const ContinuationField = instanceFields("jdk/internal/vm/Continuation", {
  scope: "reference",
  parent: "reference",
  tail: "reference",
});

/**
 * A continuation has one chunk, from its start to its end. The library takes the chunk for empty while `sp` is 0. The
 * rest is injected: the base of the continuation's stack or 0, its frozen frames, and the key of its wait for a monitor or 0.
 */
export const ChunkField = instanceFields("jdk/internal/vm/StackChunk", {
  sp: "int",
  stack: "int",
  frozen: "reference",
  wait: "int",
});

export const ReferenceField = instanceFields("java/lang/ref/Reference", {
  referent: "reference",
  next: "reference",
  discovered: "reference",
});

/** `vmtarget` is injected, and holds a method's record. */
export const ResolvedMethodField = instanceFields("java/lang/invoke/ResolvedMethodName", { vmtarget: "int" });

/** `vmtarget` and `vmindex` are injected, and link the name to its member. */
export const MemberNameField = instanceFields("java/lang/invoke/MemberName", {
  clazz: "reference",
  name: "reference",
  type: "reference",
  flags: "int",
  vmtarget: "int",
  vmindex: "int",
});

export const MethodHandleField = instanceFields("java/lang/invoke/MethodHandle", { form: "reference" });

export const LambdaFormField = instanceFields("java/lang/invoke/LambdaForm", { vmentry: "reference" });

export const BufferField = instanceFields("java/nio/Buffer", { capacity: "int", address: "long" });

export const SystemStatic = staticFields("java/lang/System", {
  in: "reference",
  out: "reference",
  err: "reference",
  props: "reference",
});

/** The digests that have intrinsics. */
export const DigestField = instanceFields(
  ["sun/security/provider/MD5", "sun/security/provider/SHA", "sun/security/provider/SHA2"],
  { state: "reference" },
);

export const Sha2Static = staticFields("sun/security/provider/SHA2", { ROUND_CONSTS: "reference" });
