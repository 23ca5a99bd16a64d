// Unsafe's off-heap blocks and bulk operations. The library has checked the sizes.
import { NULL, type Ref } from "../../heap/layout.ts";
import { callStatic } from "../../runtime/library-calls.ts";
import { instanceNatives } from "../../runtime/natives.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/thread.ts";
import { foreignMemoryAt, fromPointer, nativeBytes, toPointer } from "../native-memory.ts";
import { addressOf, UNSAFE } from "./access.ts";

/** As `malloc`, it gives 0 when there is no room. */
function allocate(vm: Runtime, size: bigint): bigint {
  const address = vm.offHeap.allocate(Number(size));
  return address === 0 ? 0n : toPointer(vm, address);
}

/** The room is smaller than the library's limit on direct buffers, so it runs out before the library would collect. */
function* allocateAfterCollecting(thread: Thread, size: bigint): Steps<bigint> {
  thread.vm.heap.collect(true, "Off-Heap Allocation Failure");
  try {
    while (yield* callStatic(thread, "java/lang/ref/Reference", "waitForReferenceProcessing()Z"));
  } catch (error) {
    if (!thread.vm.isException(error, "java/lang/InterruptedException")) throw error;
    const pointer = yield* allocateAfterCollecting(thread, size);
    thread.vm.objects.setBoolean(thread.object, "interrupted", true);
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
  "reallocateMemory0(JJ)J": ({ vm }, _, pointer, size) => {
    const foreign = foreignMemoryAt(vm, pointer);
    if (foreign !== undefined) return BigInt(foreign.reallocate(Number(pointer), Number(size)));
    const old = fromPointer(vm, pointer);
    const moved = allocate(vm, size);
    if (moved === 0n) return 0n;
    vm.arena.move(fromPointer(vm, moved), old, Math.min(Number(size), vm.offHeap.sizeOf(old) ?? 0));
    vm.offHeap.free(old);
    return moved;
  },
  "freeMemory0(J)V": ({ vm }, _, pointer) => {
    const foreign = foreignMemoryAt(vm, pointer);
    if (foreign === undefined) vm.offHeap.free(fromPointer(vm, pointer));
    else foreign.free(Number(pointer));
  },

  "setMemory0(Ljava/lang/Object;JJB)V": (thread, _, object, offset, size, value) => {
    const length = Number(size);
    thread.vm.arena.fill(addressOf(thread, object, offset, length), length, value);
  },
  "copyMemory0(Ljava/lang/Object;JLjava/lang/Object;JJ)V": (thread, _, source, from, target, to, size) => {
    const length = Number(size);
    thread.vm.arena.move(addressOf(thread, target, to, length), addressOf(thread, source, from, length), length);
  },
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
