// The collector lists the references that it has cleared, and the library's handler thread takes them from there.
import { NULL, type Ref } from "../../../heap/layout.ts";
import { ReferenceField } from "../../../runtime/library/fields.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { type Steps, type Thread, ThreadStatus } from "../../../runtime/threads/thread.ts";

const pendingList = (vm: Runtime): Ref => vm.root(vm.heap.references.pendingList);

class ReferenceHandler {
  private waiter: Thread | undefined = undefined;

  constructor(private readonly vm: Runtime) {
    vm.collectionListeners.push(() => {
      if (this.waiter !== undefined && pendingList(vm) !== NULL) vm.scheduler.wake(this.waiter);
    });
  }

  *awaitWork(thread: Thread): Steps {
    this.waiter = thread;
    while (pendingList(this.vm) === NULL) yield* this.vm.scheduler.block(thread, ThreadStatus.runnable);
    this.waiter = undefined;
  }
}

const refersTo = ({ vm }: Thread, self: Ref, object: Ref): boolean =>
  vm.objects.getRef(self, ReferenceField.referent) === object;

export const clear = ({ vm }: Thread, self: Ref): void => vm.objects.setRef(self, ReferenceField.referent, NULL);

export const referenceNatives = [
  staticNatives("java/lang/ref/Reference", {
    "getAndClearReferencePendingList()Ljava/lang/ref/Reference;": ({ vm }) => {
      const list = pendingList(vm);
      vm.arena.setInt(vm.heap.references.pendingList, NULL);
      return list;
    },
    "hasReferencePendingList()Z": ({ vm }) => pendingList(vm) !== NULL,
    "waitForReferencePendingList()V": (thread) => thread.vm.service(ReferenceHandler).awaitWork(thread),
  }),
  instanceNatives("java/lang/ref/Reference", {
    "refersTo0(Ljava/lang/Object;)Z": refersTo,
    "clear0()V": clear,
    // Only later updates have `get0`.
    "get0()Ljava/lang/Object;": ({ vm }, self) => vm.objects.getRef(self, ReferenceField.referent),
  }),
  instanceNatives("java/lang/ref/PhantomReference", { "refersTo0(Ljava/lang/Object;)Z": refersTo }),
];
