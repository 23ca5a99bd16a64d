// The addresses that Java code holds in longs. They are process addresses, so that C can share them.
import type { Arena } from "../../heap/arena.ts";
import type { Address } from "../../heap/layout.ts";
import type { ForeignMemory } from "../../host/foreign-memory.ts";
import { exception } from "../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../runtime/runtime.ts";

/** No system maps the first page. */
const FIRST_MAPPED = 4096;

/** The long that stands for an address in the arena. */
export const toPointer = (vm: Runtime, address: Address): bigint => BigInt(vm.arena.origin + (address >>> 0));

/** The arena, or a window on the memory outside it. */
export type Views = Pick<Arena, "origin" | "size" | "view" | "i8" | "i16" | "i32" | "i64">;

/** The arena address, unsigned, of the `length` bytes at `pointer`. */
export const fromPointer = (vm: Runtime, pointer: bigint, length = 0): Address => indexIn(vm.arena, pointer, length);

export function indexIn({ origin, size }: Views, pointer: bigint, length: number): Address {
  const address = Number(pointer) - origin;
  if (address < 0 || address + length > size)
    throw exception("InternalError", "a fault occurred in an unsafe memory access operation");
  return address;
}

class Foreign {
  readonly memory: ForeignMemory | undefined;
  readonly windows = new WeakMap<DataView, Views>();

  constructor(vm: Runtime) {
    this.memory = vm.host.native?.openForeignMemory();
  }
}

/** The process's memory outside the arena, which is in reach only where pointers are real addresses. */
export const foreignMemoryOf = (vm: Runtime): ForeignMemory | undefined =>
  vm.arena.origin === 0 ? undefined : vm.service(Foreign).memory;

/** The memory that `pointer` is in, if that is not the arena. */
export function foreignMemoryAt(vm: Runtime, pointer: bigint): ForeignMemory | undefined {
  const { origin, size } = vm.arena;
  const address = Number(pointer);
  return address >= FIRST_MAPPED && (address < origin || address >= origin + size) ? foreignMemoryOf(vm) : undefined;
}

/** Views of the part of the process's memory that `pointer` is in. */
export function viewsAt(vm: Runtime, pointer: bigint): Views {
  const memory = foreignMemoryAt(vm, pointer);
  if (memory === undefined) return vm.arena;
  const address = Number(pointer);
  const view = memory.window(address);
  const { windows } = vm.service(Foreign);
  let views = windows.get(view);
  if (views === undefined) {
    const { buffer, byteLength: size } = view;
    const [i8, i16, i32] = [new Int8Array(buffer), new Int16Array(buffer), new Int32Array(buffer)];
    views = { origin: address - memory.indexOf(address), size, view, i8, i16, i32, i64: new BigInt64Array(buffer) };
    windows.set(view, views);
  }
  return views;
}

/** A live view of off-heap memory. */
export function nativeBytes(vm: Runtime, pointer: bigint, length: number): Uint8Array {
  if (length === 0) return new Uint8Array(0);
  const foreign = foreignMemoryAt(vm, pointer);
  return foreign?.bytes(Number(pointer), length) ?? vm.arena.bytes(fromPointer(vm, pointer, length), length);
}
