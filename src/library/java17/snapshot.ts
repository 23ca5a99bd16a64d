// Where Java 17's library holds what belongs to its process.

import { instanceFields, staticFields } from "../../runtime/library/members.ts";
import type { SnapshotProfile } from "../../runtime/library/profile.ts";

const FinalizerThreadField = instanceFields("java/lang/ref/Finalizer$FinalizerThread", { running: "boolean" });
const InnocuousThreadField = instanceFields("jdk/internal/misc/InnocuousThread", { hasRun: "boolean" });
const FileStatic = staticFields("java/io/File", { fs: "reference" });

/** The fields by which the library's own threads refuse to run twice. */
const RUN_ONCE_FLAGS = [FinalizerThreadField.running, InnocuousThreadField.hasRun];

export const snapshot: SnapshotProfile = {
  // These classes take the environment, the time zone, entropy, the number of processors, files, or a property
  // that programs set for themselves.
  processBoundClasses: [
    "java/lang/ProcessEnvironment",
    "java/lang/ProcessHandleImpl",
    "java/lang/Math$RandomNumberGeneratorHolder",
    "java/security/SecureRandom",
    "java/security/Security",
    "java/util/Arrays$LegacyMergeSort",
    "java/util/SplittableRandom",
    "java/util/TimeZone",
    "java/util/concurrent/ForkJoinPool",
    "java/util/concurrent/ThreadLocalRandom",
    "java/util/concurrent/atomic/Striped64",
    "jdk/internal/jimage/BasicImageReader",
  ],
  postponedClasses: [],
  idioms: [],
  propertyHolders: ["jdk/internal/util/StaticProperty", "jdk/internal/loader/NativeLibraries$LibraryPaths"],
  terminalProperties: { stdout: "sun.stdout.encoding", stderr: "sun.stderr.encoding" },
  rewindThread(vm, object) {
    const flag = RUN_ONCE_FLAGS.find(({ owner }) => owner === vm.klassOf(object).name);
    if (flag !== undefined) vm.objects.setBoolean(object, flag, false);
  },
  *adoptProperties() {},
  ioFileSystem: FileStatic.fs,
};
