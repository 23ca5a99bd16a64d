// What Java 21 changes in Java 17.

import { Version } from "../../classfile/verifier/format-reader.ts";
import { callStatic, construct } from "../../runtime/frames/library-calls.ts";
import { libraryConstructor, staticFields, staticMethods } from "../../runtime/library/members.ts";
import { VersionPropsMethod } from "../../runtime/library/methods.ts";
import type { Release } from "../../runtime/library/profile.ts";
import { JniVersion } from "../../runtime/native-interface.ts";
import { strictMathNatives } from "../java17/natives/strict-math.ts";
import { java17 } from "../java17/release.ts";
import { RAW } from "../natives/lang/properties.ts";
import { compensatingWith } from "./blocker.ts";
import { errors } from "./errors.ts";
import { callMainOfForm, LAUNCHER_HELPER } from "./launcher.ts";
import { BINDING_FRAMES } from "./natives/scoped-values.ts";
import { snapshot } from "./snapshot.ts";
import { threads } from "./threads.ts";

const RawStatic = staticFields(RAW, { _stdout_encoding_NDX: "int", _stderr_encoding_NDX: "int" });
const BlockerMethod = staticMethods("jdk/internal/misc/Blocker", { begin: "()J", end: "(J)V" });
const HelperStatic = staticFields(LAUNCHER_HELPER, { mainType: "int" });
const NEW_DIRECT_BUFFER = libraryConstructor("java/nio/DirectByteBuffer", "(JJ)V");

/** The bits of `LauncherHelper.mainType`. */
enum MainType {
  MAIN_WITHOUT_ARGS = 1,
  MAIN_NONSTATIC = 2,
}

export const java21: Release = {
  ...java17,
  specificationVersion: "21",
  classFileVersion: Version.java21,
  errors,
  managementVersion: "4.0",
  threads,
  snapshot,
  // Reflection stands on method handles, once the initializer of `MethodHandleNatives` has said that they work.
  earlyClasses: [
    "java/lang/invoke/MethodHandle",
    "java/lang/invoke/MemberName",
    "java/lang/invoke/MethodHandleNatives",
  ],
  neverCompiled: [...java17.neverCompiled, ...BINDING_FRAMES],
  prefersNative: ({ owner, name, descriptor }) =>
    strictMathNatives.some(({ className, functions }) => owner.name === className && name + descriptor in functions),
  encodingPlaces: {
    ...java17.encodingPlaces,
    stdout: RawStatic._stdout_encoding_NDX,
    stderr: RawStatic._stderr_encoding_NDX,
  },
  streamsWithEncoding: ["stdout", "stderr"],
  takesPoolIndex: () => false,
  jniVersion: JniVersion.v21,
  newDirectBuffer: (thread, pointer, capacity) => construct(thread, NEW_DIRECT_BUFFER, pointer, BigInt(capacity)),
  showVersion: (thread, toStandardError) => callStatic(thread, VersionPropsMethod.print, toStandardError),
  compensating: compensatingWith(BlockerMethod),
  callMain(thread, mainClass, args) {
    const type = thread.vm.objects.getStaticInt(HelperStatic.mainType);
    return callMainOfForm(thread, mainClass, args, {
      isStatic: !(type & MainType.MAIN_NONSTATIC),
      takesArguments: !(type & MainType.MAIN_WITHOUT_ARGS),
    });
  },
};
