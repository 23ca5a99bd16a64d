// The addresses that Java code holds in longs. They are process addresses, so that C can share them.
import { type Address, ARENA_SIZE } from "../heap/layout.ts";
import { exception } from "../runtime/exceptions.ts";
import type { Runtime } from "../runtime/runtime.ts";

/** The long that stands for an address in the arena. */
export const toPointer = (vm: Runtime, address: Address): bigint => BigInt(vm.arena.base + (address >>> 0));

/** The arena address, unsigned, of the `length` bytes at `pointer`. */
export function fromPointer(vm: Runtime, pointer: bigint, length = 0): Address {
  const address = Number(pointer) - vm.arena.base;
  if (address < 0 || address + length > ARENA_SIZE)
    throw exception("InternalError", "a fault occurred in an unsafe memory access operation");
  return address;
}

/** A live view of off-heap memory. */
export const nativeBytes = (vm: Runtime, pointer: bigint, length: number): Uint8Array =>
  length === 0 ? new Uint8Array(0) : vm.arena.bytes(fromPointer(vm, pointer, length), length);
