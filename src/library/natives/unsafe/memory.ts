// Unsafe's off-heap blocks and bulk operations. The library has checked the sizes.
import { NULL, type Ref } from "../../../heap/layout.ts";
import { callStatic } from "../../../runtime/frames/library-calls.ts";
import { ThreadField } from "../../../runtime/library/fields.ts";
import { staticMethods } from "../../../runtime/library/members.ts";
import { instanceNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { nativeBytes } from "../native-memory.ts";
import { addressOf, UNSAFE } from "./access.ts";
import { Blocks } from "./blocks.ts";

const ReferenceMethod = staticMethods("java/lang/ref/Reference", { waitForReferenceProcessing: "()Z" });

const allocate = (vm: Runtime, size: bigint): bigint => vm.service(Blocks).allocate(Number(size));

/** The arena has less room than the library's limit on direct buffers, so the arena fills before the library would collect. */
function* allocateAfterCollecting(thread: Thread, size: bigint): Steps<bigint> {
  thread.vm.heap.collect(true, "Off-Heap Allocation Failure");
  try {
    while (yield* callStatic(thread, ReferenceMethod.waitForReferenceProcessing));
  } catch (error) {
    if (!thread.vm.isException(error, "java/lang/InterruptedException")) throw error;
    const pointer = yield* allocateAfterCollecting(thread, size);
    thread.vm.objects.setBoolean(thread.object, ThreadField.interrupted, true);
    return pointer;
  }
  return allocate(thread.vm, size);
}

const bytesAt = (thread: Thread, object: Ref, offset: bigint, length: number): Uint8Array =>
  object === NULL
    ? nativeBytes(thread.vm, offset, length)
    : thread.vm.arena.bytes(addressOf(thread, object, offset, length), length);

export const memoryNatives = instanceNatives(UNSAFE, {
  "allocateMemory0(J)J": (thread, _, size) => allocate(thread.vm, size) || allocateAfterCollecting(thread, size),
  "reallocateMemory0(JJ)J": ({ vm }, _, pointer, size) => vm.service(Blocks).reallocate(pointer, Number(size)),
  "freeMemory0(J)V": ({ vm }, _, pointer) => vm.service(Blocks).free(pointer),

  "setMemory0(Ljava/lang/Object;JJB)V": (thread, _, object, offset, size, value) =>
    void bytesAt(thread, object, offset, Number(size)).fill(value),
  "copyMemory0(Ljava/lang/Object;JLjava/lang/Object;JJ)V": (thread, _, source, from, target, to, size) =>
    bytesAt(thread, target, to, Number(size)).set(bytesAt(thread, source, from, Number(size))),
  "copySwapMemory0(Ljava/lang/Object;JLjava/lang/Object;JJJ)V": (thread, _, source, from, target, to, size, unit) => {
    const length = Number(size);
    const width = Number(unit);
    const u8 = bytesAt(thread, target, to, length);
    u8.set(bytesAt(thread, source, from, length));
    for (let element = 0; element < length; element += width) {
      for (let low = element, high = element + width - 1; low < high; low++, high--) {
        const byte = u8[low];
        u8[low] = u8[high];
        u8[high] = byte;
      }
    }
  },
});
