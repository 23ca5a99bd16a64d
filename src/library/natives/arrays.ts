// Arrays for natives, beyond those that `Objects` makes.
import { ArrayLayout, type Ref } from "../../heap/layout.ts";
import { exception } from "../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";

/** An array of a boot class, whose elements take steps to make. */
export function* createArray<Item>(
  thread: Thread,
  className: string,
  items: readonly Item[],
  create: (item: Item) => Steps<Ref>,
): Steps<Ref> {
  const { vm } = thread;
  const array = thread.handle(vm.objects.newArray(vm.bootClass(className), items.length));
  for (const [index, item] of items.entries()) {
    const element = yield* create(item);
    vm.objects.setElement(array.ref, index, element);
  }
  return array.ref;
}

/** A live view of a long array, good until the next `yield`. */
export function longs({ arena, objects }: Runtime, array: Ref): BigInt64Array {
  const start = (array + ArrayLayout.elements) >>> 3;
  return arena.i64.subarray(start, start + objects.length(array));
}

/** A live view of a part of a byte array. */
export function slice(vm: Runtime, array: Ref, offset: number, length: number): Uint8Array {
  const size = vm.objects.length(array);
  if (offset < 0 || length < 0 || length > size - offset) throw exception("IndexOutOfBoundsException");
  return vm.arena.bytes(array + ArrayLayout.elements + offset, length);
}
