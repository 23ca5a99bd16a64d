// Unsafe's loads, stores and atomic updates. One Java thread runs at a time, so a plain access is also a volatile one.
import type { Address, Ref } from "../../heap/layout.ts";
import { Global, NULL } from "../../heap/layout.ts";
import { instanceNatives, type NativeFunction, type NativeTable } from "../../runtime/natives.ts";
import type { Thread } from "../../runtime/thread.ts";
import { fromPointer } from "../native-memory.ts";

export const UNSAFE = "jdk/internal/misc/Unsafe";

/** The object in which all static fields seem to lie. */
export const STATIC_BASE = Global.staticBase as number as Ref;

/** HotSpot keeps static fields in the `Class` object, so programs often pass that in place of `staticFieldBase`. */
function addressInObject({ vm }: Thread, object: Ref, offset: number): Address {
  const klass = vm.klassOf(object);
  return ((klass === vm.classClass && offset >= klass.instanceSize ? STATIC_BASE : object) + offset) >>> 0;
}

/** The unsigned address of `length` bytes: at an offset in an object, or at a process address if the object is null. */
export const addressOf = (thread: Thread, object: Ref, offset: bigint, length: number): Address =>
  object === NULL ? fromPointer(thread.vm, offset, length) : addressInObject(thread, object, Number(offset));

function exchangeInt(thread: Thread, _: Ref, object: Ref, offset: bigint, expected: number, value: number): number {
  const { view } = thread.vm.arena;
  const at = addressOf(thread, object, offset, 4);
  const found = view.getInt32(at, true);
  if (found === expected) view.setInt32(at, value, true);
  return found;
}

function exchangeLong(thread: Thread, _: Ref, object: Ref, offset: bigint, expected: bigint, value: bigint): bigint {
  const { view } = thread.vm.arena;
  const at = addressOf(thread, object, offset, 8);
  const found = view.getBigInt64(at, true);
  if (found === expected) view.setBigInt64(at, value, true);
  return found;
}

function exchangeReference(thread: Thread, _: Ref, object: Ref, offset: bigint, expected: Ref, value: Ref): Ref {
  const at = addressOf(thread, object, offset, 4);
  const found = thread.vm.arena.ref(at);
  if (found === expected) thread.vm.heap.store(at, value);
  return found;
}

const plain = instanceNatives(UNSAFE, {
  "getBoolean(Ljava/lang/Object;J)Z": (thread, _, object, offset) =>
    thread.vm.arena.u8[addressOf(thread, object, offset, 1)] !== 0,
  "getByte(Ljava/lang/Object;J)B": (thread, _, object, offset) =>
    thread.vm.arena.i8[addressOf(thread, object, offset, 1)],
  "getShort(Ljava/lang/Object;J)S": (thread, _, object, offset) =>
    thread.vm.arena.view.getInt16(addressOf(thread, object, offset, 2), true),
  "getChar(Ljava/lang/Object;J)C": (thread, _, object, offset) =>
    thread.vm.arena.view.getUint16(addressOf(thread, object, offset, 2), true),
  "getInt(Ljava/lang/Object;J)I": (thread, _, object, offset) =>
    thread.vm.arena.view.getInt32(addressOf(thread, object, offset, 4), true),
  "getLong(Ljava/lang/Object;J)J": (thread, _, object, offset) =>
    thread.vm.arena.view.getBigInt64(addressOf(thread, object, offset, 8), true),
  "getFloat(Ljava/lang/Object;J)F": (thread, _, object, offset) =>
    thread.vm.arena.view.getFloat32(addressOf(thread, object, offset, 4), true),
  "getDouble(Ljava/lang/Object;J)D": (thread, _, object, offset) =>
    thread.vm.arena.view.getFloat64(addressOf(thread, object, offset, 8), true),
  "getReference(Ljava/lang/Object;J)Ljava/lang/Object;": (thread, _, object, offset) =>
    thread.vm.arena.ref(addressOf(thread, object, offset, 4)),

  "putBoolean(Ljava/lang/Object;JZ)V": (thread, _, object, offset, value) =>
    thread.vm.arena.view.setInt8(addressOf(thread, object, offset, 1), value ? 1 : 0),
  "putByte(Ljava/lang/Object;JB)V": (thread, _, object, offset, value) =>
    thread.vm.arena.view.setInt8(addressOf(thread, object, offset, 1), value),
  "putShort(Ljava/lang/Object;JS)V": (thread, _, object, offset, value) =>
    thread.vm.arena.view.setInt16(addressOf(thread, object, offset, 2), value, true),
  "putChar(Ljava/lang/Object;JC)V": (thread, _, object, offset, value) =>
    thread.vm.arena.view.setUint16(addressOf(thread, object, offset, 2), value, true),
  "putInt(Ljava/lang/Object;JI)V": (thread, _, object, offset, value) =>
    thread.vm.arena.view.setInt32(addressOf(thread, object, offset, 4), value, true),
  "putLong(Ljava/lang/Object;JJ)V": (thread, _, object, offset, value) =>
    thread.vm.arena.view.setBigInt64(addressOf(thread, object, offset, 8), value, true),
  "putFloat(Ljava/lang/Object;JF)V": (thread, _, object, offset, value) =>
    thread.vm.arena.view.setFloat32(addressOf(thread, object, offset, 4), value, true),
  "putDouble(Ljava/lang/Object;JD)V": (thread, _, object, offset, value) =>
    thread.vm.arena.view.setFloat64(addressOf(thread, object, offset, 8), value, true),
  "putReference(Ljava/lang/Object;JLjava/lang/Object;)V": (thread, _, object, offset, value) =>
    thread.vm.heap.store(addressOf(thread, object, offset, 4), value),
});

const volatile: Record<string, NativeFunction> = {};
for (const key in plain.functions) volatile[key.replace("(", "Volatile(")] = plain.functions[key];

const atomic = instanceNatives(UNSAFE, {
  "compareAndExchangeInt(Ljava/lang/Object;JII)I": exchangeInt,
  "compareAndExchangeLong(Ljava/lang/Object;JJJ)J": exchangeLong,
  "compareAndExchangeReference(Ljava/lang/Object;JLjava/lang/Object;Ljava/lang/Object;)Ljava/lang/Object;":
    exchangeReference,
  "compareAndSetInt(Ljava/lang/Object;JII)Z": (thread, self, object, offset, expected, value) =>
    exchangeInt(thread, self, object, offset, expected, value) === expected,
  "compareAndSetLong(Ljava/lang/Object;JJJ)Z": (thread, self, object, offset, expected, value) =>
    exchangeLong(thread, self, object, offset, expected, value) === expected,
  "compareAndSetReference(Ljava/lang/Object;JLjava/lang/Object;Ljava/lang/Object;)Z": (
    thread,
    self,
    object,
    offset,
    expected,
    value,
  ) => exchangeReference(thread, self, object, offset, expected, value) === expected,
  "loadFence()V": () => {},
  "storeFence()V": () => {},
  "fullFence()V": () => {},
});

export const accessNatives: readonly NativeTable[] = [plain, { className: UNSAFE, functions: volatile }, atomic];
