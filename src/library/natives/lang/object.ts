// The natives of `Object`.
import { Learned, ObjectLayout, type Ref } from "../../../heap/layout.ts";
import { learn } from "../../../runtime/classes/class-builder.ts";
import { instanceNatives } from "../../../runtime/natives.ts";
import { makeRoom, registerFinalizer } from "../../../runtime/objects/allocation.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { checkInterrupt } from "./threads.ts";

/** A clone up to this size comes out of the heap's reserve if it must. */
const SMALL_OBJECT = 4096;

function clone(thread: Thread, self: Ref): Ref | Steps<Ref> {
  const { vm } = thread;
  const klass = vm.klassOf(self);
  if (klass.element === undefined && !klass.isSubtypeOf(vm.bootClass("java/lang/Cloneable")))
    throw exception("CloneNotSupportedException", klass.binaryName);
  if (!klass.hasFinalizer) learn(vm, klass, Learned.clonesPlainly);
  const size = vm.heap.sizeOf(self);
  const isQuick = size <= SMALL_OBJECT && !klass.hasFinalizer && !vm.heap.wantsCollection;
  return isQuick ? copyOf(vm, self, size) : cloneAfterCollecting(thread, self, size);
}

function* cloneAfterCollecting(thread: Thread, self: Ref, size: number): Steps<Ref> {
  const original = thread.handle(self);
  yield* makeRoom(thread, size);
  const copy = copyOf(thread.vm, original.ref, size);
  return thread.vm.klassOf(copy).hasFinalizer ? yield* registerFinalizer(thread, copy) : copy;
}

/** The copy has a header of its own, with no hash and no lock. */
function copyOf({ arena, heap }: Runtime, original: Ref, size: number): Ref {
  const copy = heap.allocate(arena.int(original + ObjectLayout.klass), size);
  arena.move(copy + ObjectLayout.size, original + ObjectLayout.size, size - ObjectLayout.size);
  heap.dirtyCards(copy, size);
  return copy;
}

export function* wait(thread: Thread, self: Ref, milliseconds: bigint): Steps {
  const { monitors } = thread.vm;
  if (milliseconds < 0n) throw exception("IllegalArgumentException", "timeout value is negative");
  monitors.checkOwner(thread, self);
  checkInterrupt(thread);
  // A thread that has used up a notification must return normally, even if it is also interrupted (JLS 17.2.4).
  if (!(yield* monitors.wait(thread, self, Number(milliseconds)))) checkInterrupt(thread);
}

export const objectNatives = [
  instanceNatives("java/lang/Object", {
    "getClass()Ljava/lang/Class;": ({ vm }, self) => vm.mirrorOf(vm.klassOf(self)),
    "hashCode()I": ({ vm }, self) => vm.heap.identityHash(self),
    "clone()Ljava/lang/Object;": clone,
    "notify()V": (thread, self) => thread.vm.monitors.notify(thread, self, false),
    "notifyAll()V": (thread, self) => thread.vm.monitors.notify(thread, self, true),
  }),
];
