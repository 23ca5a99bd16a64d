// In Java 17 a `Thread` has all of its state in its own fields, and a `ThreadGroup` lists its threads.
import { NULL } from "../../heap/layout.ts";
import { callSpecial, callVirtual, construct } from "../../runtime/frames/library-calls.ts";
import { instanceFields, instanceMethods, libraryConstructor } from "../../runtime/library/members.ts";
import type { ThreadProfile } from "../../runtime/library/profile.ts";
import { THREAD, ThreadMethod, Threads } from "../natives/lang/threads.ts";

export const GROUP = "java/lang/ThreadGroup";
export const ThreadStateField = instanceFields(THREAD, {
  priority: "int",
  daemon: "boolean",
  stillborn: "boolean",
  target: "reference",
  stackSize: "long",
  threadStatus: "int",
});
const GroupMethod = instanceMethods(GROUP, { add: "(Ljava/lang/Thread;)V" });
const NEW_MAIN_GROUP = libraryConstructor(GROUP, "(Ljava/lang/Void;Ljava/lang/ThreadGroup;Ljava/lang/String;)V");
export const NEW_THREAD = libraryConstructor(THREAD, "(Ljava/lang/ThreadGroup;Ljava/lang/String;)V");

const NORM_PRIORITY = 5;

export const threads: ThreadProfile = {
  dumpsDecimalIds: false,
  setStatus: (vm, object, status) => vm.objects.setInt(object, ThreadStateField.threadStatus, status),
  isDaemon: (vm, object) => vm.objects.getBoolean(object, ThreadStateField.daemon),
  priorityOf: (vm, object) => vm.objects.getInt(object, ThreadStateField.priority),
  stackSizeOf: (vm, object) => Number(vm.objects.getLong(object, ThreadStateField.stackSize)),
  taskOf: (vm, object) => vm.objects.getRef(object, ThreadStateField.target),

  newMainGroup: (thread, systemGroup) =>
    construct(thread, NEW_MAIN_GROUP, NULL, systemGroup, thread.vm.strings.create("main")),

  *attach(thread, name, group, isDaemon) {
    const { vm } = thread;
    const object = vm.objects.allocate(vm.bootClass(THREAD));
    // The constructor copies the priority of the current thread, which is the very one that it constructs.
    vm.objects.setInt(object, ThreadStateField.priority, NORM_PRIORITY);
    vm.objects.setBoolean(object, ThreadStateField.daemon, isDaemon);
    vm.service(Threads).add(thread, object);
    yield* callSpecial(thread, object, NEW_THREAD, vm.root(group), vm.strings.create(name));
    // The constructor began by clearing `daemon`.
    vm.objects.setBoolean(thread.object, ThreadStateField.daemon, isDaemon);
  },

  addToGroup: (thread, group) => callVirtual(thread, group, GroupMethod.add, thread.object),

  *run(thread) {
    // `Thread.stop` marks a thread that has not started as stillborn.
    if (!thread.vm.objects.getBoolean(thread.object, ThreadStateField.stillborn))
      yield* callVirtual(thread, thread.object, ThreadMethod.run);
  },
};
