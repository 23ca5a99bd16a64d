// What Java 25 changes in Java 21.
import { Version } from "../../classfile/verifier/format-reader.ts";
import { staticFields, staticMethods } from "../../runtime/library/members.ts";
import type { Release } from "../../runtime/library/profile.ts";
import { JniVersion } from "../../runtime/native-interface.ts";
import { compensatingWith } from "../java21/blocker.ts";
import { callMainOfForm, LAUNCHER_HELPER } from "../java21/launcher.ts";
import { BINDING_FRAMES } from "../java21/natives/scoped-values.ts";
import { java21 } from "../java21/release.ts";
import { RAW } from "../natives/lang/properties.ts";
import { errors } from "./errors.ts";
import { completeMirror } from "./mirrors.ts";
import { checkNativeAccess } from "./native-access.ts";

const RawStatic = staticFields(RAW, { _native_encoding_NDX: "int", _stdin_encoding_NDX: "int" });
const BlockerMethod = staticMethods("jdk/internal/misc/Blocker", { begin: "()Z", end: "(Z)V" });
const HelperStatic = staticFields(LAUNCHER_HELPER, { isStaticMain: "boolean", noArgMain: "boolean" });

export const java25: Release = {
  ...java21,
  specificationVersion: "25",
  classFileVersion: Version.java25,
  errors,
  // The security manager is gone, and with it the frames of privileged actions.
  neverCompiled: BINDING_FRAMES,
  encodingPlaces: {
    ...java21.encodingPlaces,
    file: RawStatic._native_encoding_NDX,
    stdin: RawStatic._stdin_encoding_NDX,
  },
  snapshot: {
    ...java21.snapshot,
    // The first asks the common pool for its size, as `BigDecimal` initializes by squaring large numbers. The second reads
    // a property, as a pattern switch sorts its stack map.
    postponedClasses: ["java/math/BigInteger$RecursiveOp", "java/util/Arrays$LegacyMergeSort"],
    idioms: [...java21.snapshot.idioms, "concatenationClasses"],
  },
  pinsOnMonitors: false,
  streamsWithEncoding: [...java21.streamsWithEncoding, "stdin"],
  completeMirror,
  jniVersion: JniVersion.v24,
  checkNativeAccess,
  readsEtcTimezone: () => false,
  compensating: compensatingWith(BlockerMethod),
  callMain(thread, mainClass, args) {
    const { objects } = thread.vm;
    return callMainOfForm(thread, mainClass, args, {
      isStatic: objects.getStaticInt(HelperStatic.isStaticMain) !== 0,
      takesArguments: objects.getStaticInt(HelperStatic.noArgMain) === 0,
    });
  },
};
