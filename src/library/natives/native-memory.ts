// The addresses that Java code holds in longs. They are process addresses, so that C can share them.
import type { Address } from "../../heap/layout.ts";
import type { ForeignMemory } from "../../host/foreign-memory.ts";
import { exception } from "../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../runtime/runtime.ts";

/** No system maps the first page. */
const FIRST_MAPPED = 4096n;

/** The long that stands for an address in the arena. */
export const toPointer = (vm: Runtime, address: Address): bigint => BigInt(vm.arena.base + (address >>> 0));

/** The arena address, unsigned, of the `length` bytes at `pointer`. */
export function fromPointer(vm: Runtime, pointer: bigint, length = 0): Address {
  const address = Number(pointer) - vm.arena.base;
  if (address < 0 || address + length > vm.arena.size)
    throw exception("InternalError", "a fault occurred in an unsafe memory access operation");
  return address;
}

class Foreign {
  readonly memory: ForeignMemory | undefined;

  constructor(vm: Runtime) {
    this.memory = vm.host.native?.openForeignMemory();
  }
}

/** The process's memory outside the arena, which only the native engine can reach. */
export const foreignMemoryOf = (vm: Runtime): ForeignMemory | undefined =>
  vm.arena.base === 0 ? undefined : vm.service(Foreign).memory;

/** The memory that `pointer` is in, if that is not the arena. */
export function foreignMemoryAt(vm: Runtime, pointer: bigint): ForeignMemory | undefined {
  const { base, size } = vm.arena;
  return pointer >= FIRST_MAPPED && (pointer < base || pointer >= base + size) ? foreignMemoryOf(vm) : undefined;
}

/** A live view of off-heap memory. */
export function nativeBytes(vm: Runtime, pointer: bigint, length: number): Uint8Array {
  if (length === 0) return new Uint8Array(0);
  const foreign = foreignMemoryAt(vm, pointer);
  return foreign?.bytes(Number(pointer), length) ?? vm.arena.bytes(fromPointer(vm, pointer, length), length);
}
