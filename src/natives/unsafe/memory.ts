// Unsafe's off-heap blocks and bulk operations. The library has checked the sizes.
import { instanceNatives } from "../../runtime/natives.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { fromPointer, toPointer } from "../native-memory.ts";
import { addressOf, UNSAFE } from "./access.ts";

/** As `malloc`, it gives 0 when there is no room. */
function allocate(vm: Runtime, size: bigint): bigint {
  const address = vm.offHeap.allocate(Number(size));
  return address === 0 ? 0n : toPointer(vm, address);
}

export const memoryNatives = instanceNatives(UNSAFE, {
  "allocateMemory0(J)J": ({ vm }, _, size) => allocate(vm, size),
  "reallocateMemory0(JJ)J": ({ vm }, _, pointer, size) => {
    const old = fromPointer(vm, pointer);
    const moved = allocate(vm, size);
    if (moved === 0n) return 0n;
    vm.arena.move(fromPointer(vm, moved), old, Math.min(Number(size), vm.offHeap.sizeOf(old) ?? 0));
    vm.offHeap.free(old);
    return moved;
  },
  "freeMemory0(J)V": ({ vm }, _, pointer) => vm.offHeap.free(fromPointer(vm, pointer)),

  "setMemory0(Ljava/lang/Object;JJB)V": (thread, _, object, offset, size, value) => {
    const length = Number(size);
    thread.vm.arena.fill(addressOf(thread, object, offset, length), length, value);
  },
  "copyMemory0(Ljava/lang/Object;JLjava/lang/Object;JJ)V": (thread, _, source, from, target, to, size) => {
    const length = Number(size);
    thread.vm.arena.move(addressOf(thread, target, to, length), addressOf(thread, source, from, length), length);
  },
  "copySwapMemory0(Ljava/lang/Object;JLjava/lang/Object;JJJ)V": (thread, _, source, from, target, to, size, unit) => {
    const { arena } = thread.vm;
    const { u8 } = arena;
    const length = Number(size);
    const width = Number(unit);
    const start = addressOf(thread, target, to, length);
    arena.move(start, addressOf(thread, source, from, length), length);
    for (let element = start; element < start + length; element += width) {
      for (let low = element, high = element + width - 1; low < high; low++, high--) {
        const byte = u8[low];
        u8[low] = u8[high];
        u8[high] = byte;
      }
    }
  },
});
