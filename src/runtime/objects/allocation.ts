// Allocation of sizes that a program chooses. These functions may collect, and so they are generators.
import type { Ref } from "../../heap/layout.ts";
import type { Klass } from "../classes/klass.ts";
import { call } from "../frames/calls.ts";
import { libraryMethod } from "../frames/library-calls.ts";
import { FinalizerMethod } from "../library/methods.ts";
import { initialize } from "../linking/initialization.ts";
import type { Steps, Thread } from "../threads/thread.ts";
import { exception } from "./exceptions.ts";

const MAX_ARRAY_LENGTH = 2 ** 31 - 3;

/** Collects if `size` more bytes would not fit. Objects may move. */
export function* makeRoom({ vm }: Thread, size: number): Steps {
  vm.safepoint();
  if (!vm.heap.makeRoom(size)) throw exception("OutOfMemoryError", "Java heap space");
}

/** A zeroed instance of an initialized class. */
export function* allocateInstance(thread: Thread, klass: Klass): Steps<Ref> {
  yield* makeRoom(thread, klass.instanceSize);
  return thread.vm.objects.allocate(klass);
}

/** Registers a clone for finalization. Any other object is registered by `Object`'s constructor. */
export function* registerFinalizer(thread: Thread, object: Ref): Steps<Ref> {
  const handle = thread.handle(object);
  const register = libraryMethod(thread.vm, FinalizerMethod.register);
  yield* initialize(thread, register.owner);
  yield* call(thread, register, [handle.ref]);
  return handle.ref;
}

export function* allocateArray(thread: Thread, arrayClass: Klass, length: number): Steps<Ref> {
  const { heap } = thread.vm;
  if (length < 0) throw exception("NegativeArraySizeException", `${length}`);
  if (length > MAX_ARRAY_LENGTH) throw exception("OutOfMemoryError", "Requested array size exceeds VM limit");
  yield* makeRoom(thread, heap.arraySize(arrayClass.address, length));
  return heap.allocateArray(arrayClass.address, length);
}

export function* allocateMultiArray(thread: Thread, arrayClass: Klass, lengths: readonly number[]): Steps<Ref> {
  const negative = lengths.find((length) => length < 0);
  if (negative !== undefined) throw exception("NegativeArraySizeException", `${negative}`);
  const { heap, objects } = thread.vm;
  if (lengths.some((length) => length > MAX_ARRAY_LENGTH))
    throw exception("OutOfMemoryError", "Requested array size exceeds VM limit");
  const size = (klass: Klass, depth: number): number => {
    const inner = depth + 1 < lengths.length && lengths[depth] > 0 ? size(klass.element as Klass, depth + 1) : 0;
    return heap.arraySize(klass.address, lengths[depth]) + lengths[depth] * inner;
  };
  const build = (klass: Klass, depth: number): Ref => {
    const array = heap.allocateArray(klass.address, lengths[depth]);
    if (depth + 1 < lengths.length)
      for (let i = 0; i < lengths[depth]; i++) objects.setElement(array, i, build(klass.element as Klass, depth + 1));
    return array;
  };
  yield* makeRoom(thread, size(arrayClass, 0));
  return build(arrayClass, 0);
}
