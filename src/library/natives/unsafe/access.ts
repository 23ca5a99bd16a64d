// Unsafe's loads, stores and atomic updates. One Java thread runs at a time, so in the heap a plain access is also a volatile
// one. Memory outside the heap may be shared with C or with another process.
import type { Address, Ref } from "../../../heap/layout.ts";
import { Global, NULL } from "../../../heap/layout.ts";
import { instanceNatives, type NativeTable } from "../../../runtime/natives.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { fromPointer, indexIn, viewsAt } from "../native-memory.ts";
import { exchange32, exchange64, fence, load, load64, type Size, store, store64 } from "./shared-memory.ts";

export const UNSAFE = "jdk/internal/misc/Unsafe";

/** The object from which the offsets of all static fields count. */
export const STATIC_BASE = Global.staticBase as number as Ref;

/** A static field's base is its `Class`, as on HotSpot. An offset past that object's end counts from `STATIC_BASE`. */
function addressInObject({ vm }: Thread, object: Ref, offset: number): Address {
  const klass = vm.klassOf(object);
  return ((klass === vm.classClass && offset >= klass.instanceSize ? STATIC_BASE : object) + offset) >>> 0;
}

/** The unsigned address of `length` bytes: at an offset in an object, or at a process address if the object is null. */
export const addressOf = (thread: Thread, object: Ref, offset: bigint, length: number): Address =>
  object === NULL ? fromPointer(thread.vm, offset, length) : addressInObject(thread, object, Number(offset));

function exchangeInt(thread: Thread, _: Ref, object: Ref, offset: bigint, expected: number, value: number): number {
  if (object !== NULL) return exchange32(thread.vm.arena, addressOf(thread, object, offset, 4), expected, value, false);
  const views = viewsAt(thread.vm, offset);
  return exchange32(views, indexIn(views, offset, 4), expected, value, true);
}

function exchangeLong(thread: Thread, _: Ref, object: Ref, offset: bigint, expected: bigint, value: bigint): bigint {
  if (object !== NULL) return exchange64(thread.vm.arena, addressOf(thread, object, offset, 8), expected, value, false);
  const views = viewsAt(thread.vm, offset);
  return exchange64(views, indexIn(views, offset, 8), expected, value, true);
}

function exchangeReference(thread: Thread, _: Ref, object: Ref, offset: bigint, expected: Ref, value: Ref): Ref {
  const at = addressOf(thread, object, offset, 4);
  const found = thread.vm.arena.ref(at);
  if (found === expected) thread.vm.heap.store(at, value);
  return found;
}

/** Turns floats and doubles into their bits, and back. */
const bits = new DataView(new ArrayBuffer(8));

function accesses(isVolatile: boolean): NativeTable {
  const get = (thread: Thread, object: Ref, offset: bigint, size: Size): number => {
    if (object !== NULL) return load(thread.vm.arena, addressOf(thread, object, offset, size), size, false);
    const views = viewsAt(thread.vm, offset);
    return load(views, indexIn(views, offset, size), size, isVolatile);
  };
  const put = (thread: Thread, object: Ref, offset: bigint, size: Size, value: number): void => {
    const views = object === NULL ? viewsAt(thread.vm, offset) : undefined;
    if (views === undefined) store(thread.vm.arena, addressOf(thread, object, offset, size), size, value, false);
    else store(views, indexIn(views, offset, size), size, value, isVolatile);
  };
  const getLong = (thread: Thread, _: Ref, object: Ref, offset: bigint): bigint => {
    if (object !== NULL) return load64(thread.vm.arena, addressOf(thread, object, offset, 8), false);
    const views = viewsAt(thread.vm, offset);
    return load64(views, indexIn(views, offset, 8), isVolatile);
  };
  const putLong = (thread: Thread, _: Ref, object: Ref, offset: bigint, value: bigint): void => {
    const views = object === NULL ? viewsAt(thread.vm, offset) : undefined;
    if (views === undefined) store64(thread.vm.arena, addressOf(thread, object, offset, 8), value, false);
    else store64(views, indexIn(views, offset, 8), value, isVolatile);
  };

  const { functions } = instanceNatives(UNSAFE, {
    "getBoolean(Ljava/lang/Object;J)Z": (thread, _, object, offset) => get(thread, object, offset, 1) !== 0,
    "getByte(Ljava/lang/Object;J)B": (thread, _, object, offset) => get(thread, object, offset, 1),
    "getShort(Ljava/lang/Object;J)S": (thread, _, object, offset) => get(thread, object, offset, 2),
    "getChar(Ljava/lang/Object;J)C": (thread, _, object, offset) => get(thread, object, offset, 2) & 0xffff,
    "getInt(Ljava/lang/Object;J)I": (thread, _, object, offset) => get(thread, object, offset, 4),
    "getLong(Ljava/lang/Object;J)J": getLong,
    "getFloat(Ljava/lang/Object;J)F": (thread, _, object, offset) => {
      bits.setInt32(0, get(thread, object, offset, 4));
      return bits.getFloat32(0);
    },
    "getDouble(Ljava/lang/Object;J)D": (thread, self, object, offset) => {
      bits.setBigInt64(0, getLong(thread, self, object, offset));
      return bits.getFloat64(0);
    },
    "getReference(Ljava/lang/Object;J)Ljava/lang/Object;": (thread, _, object, offset) =>
      thread.vm.arena.ref(addressOf(thread, object, offset, 4)),

    "putBoolean(Ljava/lang/Object;JZ)V": (thread, _, object, offset, value) =>
      put(thread, object, offset, 1, value ? 1 : 0),
    "putByte(Ljava/lang/Object;JB)V": (thread, _, object, offset, value) => put(thread, object, offset, 1, value),
    "putShort(Ljava/lang/Object;JS)V": (thread, _, object, offset, value) => put(thread, object, offset, 2, value),
    "putChar(Ljava/lang/Object;JC)V": (thread, _, object, offset, value) => put(thread, object, offset, 2, value),
    "putInt(Ljava/lang/Object;JI)V": (thread, _, object, offset, value) => put(thread, object, offset, 4, value),
    "putLong(Ljava/lang/Object;JJ)V": putLong,
    "putFloat(Ljava/lang/Object;JF)V": (thread, _, object, offset, value) => {
      bits.setFloat32(0, value);
      put(thread, object, offset, 4, bits.getInt32(0));
    },
    "putDouble(Ljava/lang/Object;JD)V": (thread, self, object, offset, value) => {
      bits.setFloat64(0, value);
      putLong(thread, self, object, offset, bits.getBigInt64(0));
    },
    "putReference(Ljava/lang/Object;JLjava/lang/Object;)V": (thread, _, object, offset, value) =>
      thread.vm.heap.store(addressOf(thread, object, offset, 4), value),
  });
  const named = Object.entries(functions).map(([key, run]) => [isVolatile ? key.replace("(", "Volatile(") : key, run]);
  return { className: UNSAFE, functions: Object.fromEntries(named) };
}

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
  "fullFence()V": fence,
});

export const accessNatives: readonly NativeTable[] = [accesses(false), accesses(true), atomic];
