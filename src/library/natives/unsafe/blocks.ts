import type { Runtime } from "../../../runtime/runtime.ts";
import { foreignMemoryAt, foreignMemoryOf, fromPointer, nativeBytes, toPointer } from "../native-memory.ts";

/** From this size a block comes from `malloc`, which is slow to call, but has more room and gives memory back. */
const LARGE = 1024 * 1024;

/** More than any machine has, and still exact as a number. */
const IMPOSSIBLE = 2 ** 52;

/** `Unsafe`'s off-heap blocks. As with `malloc`, a result of 0 means that there is no room. */
export class Blocks {
  private readonly large = new Set<bigint>();

  constructor(private readonly vm: Runtime) {}

  allocate(size: number): bigint {
    const { vm } = this;
    const foreign = size >= LARGE ? foreignMemoryOf(vm) : undefined;
    if (foreign !== undefined) return this.keep(foreign.reallocate(0, Math.min(size, IMPOSSIBLE)));
    const address = vm.offHeap.allocate(size);
    return address === 0 ? 0n : toPointer(vm, address);
  }

  reallocate(pointer: bigint, size: number): bigint {
    const { vm } = this;
    const foreign = foreignMemoryAt(vm, pointer);
    if (foreign !== undefined) {
      const moved = foreign.reallocate(Number(pointer), Math.min(size, IMPOSSIBLE));
      return moved !== 0 && this.large.delete(pointer) ? this.keep(moved) : BigInt(moved);
    }
    const length = Math.min(size, vm.offHeap.sizeOf(fromPointer(vm, pointer)) ?? 0);
    const moved = this.allocate(size);
    if (moved === 0n) return 0n;
    nativeBytes(vm, moved, length).set(nativeBytes(vm, pointer, length));
    this.free(pointer);
    return moved;
  }

  /** `pointer` may also be a block that a JNI library has allocated. */
  free(pointer: bigint): void {
    const { vm } = this;
    const foreign = foreignMemoryAt(vm, pointer);
    if (foreign === undefined) vm.offHeap.free(fromPointer(vm, pointer));
    else foreign.free(Number(pointer));
    this.large.delete(pointer);
  }

  dispose(): void {
    for (const pointer of this.large) this.free(pointer);
  }

  private keep(address: number): bigint {
    if (address !== 0) this.large.add(BigInt(address));
    return BigInt(address);
  }
}
