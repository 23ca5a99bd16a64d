// From Java 21 on, a platform thread keeps its state in a `FieldHolder`, and a `ThreadGroup` asks the VM for its threads.
import { NULL, type Ref } from "../../heap/layout.ts";
import { callSpecial, callVirtual, construct } from "../../runtime/frames/library-calls.ts";
import { instanceFields, libraryConstructor } from "../../runtime/library/members.ts";
import type { ThreadProfile } from "../../runtime/library/profile.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { GROUP, NEW_THREAD } from "../java17/threads.ts";
import { THREAD, ThreadMethod, Threads } from "../natives/lang/threads.ts";

const HoldingField = instanceFields(THREAD, { holder: "reference" });
const HolderField = instanceFields("java/lang/Thread$FieldHolder", {
  priority: "int",
  daemon: "boolean",
  task: "reference",
  stackSize: "long",
  threadStatus: "int",
});
const NEW_GROUP = libraryConstructor(GROUP, "(Ljava/lang/ThreadGroup;Ljava/lang/String;IZ)V");

const MAX_PRIORITY = 10;

/** Null for a virtual thread, and for a thread whose constructor has not run. */
const holderOf = (vm: Runtime, object: Ref): Ref => vm.objects.getRef(object, HoldingField.holder);

export const threads: ThreadProfile = {
  dumpsDecimalIds: true,
  setStatus(vm, object, status) {
    const holder = holderOf(vm, object);
    if (holder !== NULL) vm.objects.setInt(holder, HolderField.threadStatus, status);
  },
  isDaemon: (vm, object) => vm.objects.getBoolean(holderOf(vm, object), HolderField.daemon),
  priorityOf: (vm, object) => vm.objects.getInt(holderOf(vm, object), HolderField.priority),
  stackSizeOf: (vm, object) => Number(vm.objects.getLong(holderOf(vm, object), HolderField.stackSize)),
  taskOf: (vm, object) => vm.objects.getRef(holderOf(vm, object), HolderField.task),

  newMainGroup: (thread, systemGroup) =>
    construct(thread, NEW_GROUP, systemGroup, thread.vm.strings.create("main"), MAX_PRIORITY, false),

  *attach(thread, name, group, isDaemon) {
    const { vm } = thread;
    // The constructor sees that it is making the current thread.
    thread.object = vm.objects.allocate(vm.bootClass(THREAD));
    yield* callSpecial(thread, thread.object, NEW_THREAD, vm.root(group), vm.strings.create(name));
    vm.objects.setBoolean(holderOf(vm, thread.object), HolderField.daemon, isDaemon);
    vm.service(Threads).add(thread, thread.object);
  },

  *addToGroup() {},

  run: (thread) => callVirtual(thread, thread.object, ThreadMethod.run),
};
