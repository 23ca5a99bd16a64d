// Where Java 21's library holds what belongs to its process.

import { NULL } from "../../heap/layout.ts";
import { callStatic } from "../../runtime/frames/library-calls.ts";
import { ThreadField } from "../../runtime/library/fields.ts";
import { instanceFields, staticFields, staticMethods } from "../../runtime/library/members.ts";
import type { SnapshotProfile } from "../../runtime/library/profile.ts";
import { snapshot as earlier } from "../java17/snapshot.ts";

const SYSTEM_PROPS = "jdk/internal/util/SystemProps";
const CONDITION = "java/util/concurrent/locks/AbstractQueuedSynchronizer$ConditionObject";

const FileStatic = staticFields("java/io/File", { FS: "reference" });
const PropsStatic = staticFields(SYSTEM_PROPS, { customTmpdir: "reference" });
const PropsMethod = staticMethods(SYSTEM_PROPS, { isBadIoTmpdir: "()Z" });
const ConditionField = instanceFields(CONDITION, { firstWaiter: "reference", lastWaiter: "reference" });

export const snapshot: SnapshotProfile = {
  ...earlier,
  processBoundClasses: [...earlier.processBoundClasses, "java/lang/VirtualThread"],
  idioms: ["records", "patternSwitches", "reflectionByHandles"],
  // The first has an option, and the second the machine address of the counter of threads.
  propertyHolders: [
    ...earlier.propertyHolders,
    "jdk/internal/misc/PreviewFeatures",
    "java/lang/Thread$ThreadIdentifiers",
  ],
  // `stdout.encoding` and its fellows are the locale's encoding, with or without a terminal.
  terminalProperties: {},
  ioFileSystem: FileStatic.FS,

  rewindThread(vm, object) {
    earlier.rewindThread(vm, object);
    // The cleaner is the only waiter on its queue's condition. A node left there would be signalled, and then block the lock.
    const { objects } = vm;
    const blocker = objects.getRef(object, ThreadField.parkBlocker);
    if (blocker === NULL || vm.klassOf(blocker).name !== CONDITION) return;
    objects.setRef(blocker, ConditionField.firstWaiter, NULL);
    objects.setRef(blocker, ConditionField.lastWaiter, NULL);
    objects.setRef(object, ThreadField.parkBlocker, NULL);
  },

  *adoptProperties(thread, properties) {
    const { objects, strings, surroundings } = thread.vm;
    const folder = properties.get("java.io.tmpdir");
    objects.setStaticRef(PropsStatic.customTmpdir, strings.create(folder));
    if (folder !== undefined && (yield* callStatic(thread, PropsMethod.isBadIoTmpdir)))
      surroundings.printLine("stderr", "WARNING: java.io.tmpdir directory does not exist");
  },
};
