// Java 17's additions to the common core. Where its updates differ, the answer comes from the library at hand.

import { BasicType } from "../../classfile/descriptor.ts";
import { Version } from "../../classfile/verifier/format-reader.ts";
import { call } from "../../runtime/frames/calls.ts";
import { callStatic, construct } from "../../runtime/frames/library-calls.ts";
import { libraryConstructor, staticFields, staticMethods } from "../../runtime/library/members.ts";
import type { Release } from "../../runtime/library/profile.ts";
import { JniVersion } from "../../runtime/native-interface.ts";
import { RAW } from "../natives/lang/properties.ts";
import { errors } from "./errors.ts";
import { PRIVILEGED_FRAME } from "./natives/access-controller.ts";
import { snapshot } from "./snapshot.ts";
import { threads } from "./threads.ts";
import { linuxCounterpart } from "./unix/darwin.ts";

const RawStatic = staticFields(RAW, {
  _file_encoding_NDX: "int",
  _sun_stdout_encoding_NDX: "int",
  _sun_stderr_encoding_NDX: "int",
});
const VersionPropsMethod = staticMethods("java/lang/VersionProps", { println: "(Z)V" });
const NEW_DIRECT_BUFFER = libraryConstructor("java/nio/DirectByteBuffer", "(JI)V");

/** From this update of 17 on, `java` ignores /etc/timezone, which systemd does not keep up to date. */
const FIRST_WITHOUT_ETC_TIMEZONE = 18;

export const java17: Release = {
  specificationVersion: "17",
  classFileVersion: Version.java17,
  errors,
  managementVersion: "3.0",
  threads,
  pinsOnMonitors: true,
  snapshot,
  earlyClasses: [],
  neverCompiled: [PRIVILEGED_FRAME],
  prefersNative: () => false,
  encodingPlaces: {
    file: RawStatic._file_encoding_NDX,
    stdout: RawStatic._sun_stdout_encoding_NDX,
    stderr: RawStatic._sun_stderr_encoding_NDX,
  },
  streamsWithEncoding: [],
  completeMirror: () => {},
  takesPoolIndex: (linker) => linker.signature.parameterTypes[1] === BasicType.int,
  jniVersion: JniVersion.v10,
  checkNativeAccess: () => undefined,
  newDirectBuffer: (thread, pointer, capacity) => construct(thread, NEW_DIRECT_BUFFER, pointer, capacity),
  counterpartOf: linuxCounterpart,
  readsEtcTimezone: ({ host, options }) =>
    Number(host.platform.libraryVersion(options.javaHome)?.split(".")[2] ?? 0) < FIRST_WITHOUT_ETC_TIMEZONE,
  compensating: (_, wait) => wait,
  showVersion: (thread, toStandardError) => callStatic(thread, VersionPropsMethod.println, toStandardError),
  callMain: (thread, mainClass, args) =>
    call(thread, mainClass.method("main", "([Ljava/lang/String;)V"), [thread.vm.objects.stringArrayOf(args)]),
};
