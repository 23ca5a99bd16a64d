// The addresses that Java code holds in longs. They are process addresses, so that C can share them.
import { type Address, ARENA_SIZE } from "../heap/layout.ts";
import type { ForeignMemory } from "../host/foreign-memory.ts";
import { exception } from "../runtime/exceptions.ts";
import type { Runtime } from "../runtime/runtime.ts";

/** No system maps the first page. */
const FIRST_MAPPED = 4096n;

/** The long that stands for an address in the arena. */
export const toPointer = (vm: Runtime, address: Address): bigint => BigInt(vm.arena.base + (address >>> 0));

/** The arena address, unsigned, of the `length` bytes at `pointer`. */
export function fromPointer(vm: Runtime, pointer: bigint, length = 0): Address {
  const address = Number(pointer) - vm.arena.base;
  if (address < 0 || address + length > ARENA_SIZE)
    throw exception("InternalError", "a fault occurred in an unsafe memory access operation");
  return address;
}

/** The memory that `pointer` is in, if it lies outside the arena and a JNI library may have handed it out. */
export function foreignMemoryAt({ arena, nativeInterface }: Runtime, pointer: bigint): ForeignMemory | undefined {
  if (nativeInterface === undefined || pointer < FIRST_MAPPED) return undefined;
  return pointer < arena.base || pointer >= arena.base + ARENA_SIZE ? nativeInterface.memory : undefined;
}

/** A live view of off-heap memory. */
export function nativeBytes(vm: Runtime, pointer: bigint, length: number): Uint8Array {
  if (length === 0) return new Uint8Array(0);
  const foreign = foreignMemoryAt(vm, pointer);
  return foreign?.bytes(Number(pointer), length) ?? vm.arena.bytes(fromPointer(vm, pointer, length), length);
}
