// The natives of `java.lang.reflect.Array`.
import { BasicType, sizeOf } from "../../../classfile/descriptor.ts";
import { type Address, ArrayLayout, NULL, type Ref } from "../../../heap/layout.ts";
import { arrayClassOf } from "../../../runtime/classes/class-builder.ts";
import { MAX_DIMENSIONS } from "../../../runtime/classes/class-loading.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { allocateArray, allocateMultiArray } from "../../../runtime/objects/allocation.ts";
import { exception, nonNull } from "../../../runtime/objects/exceptions.ts";
import { readValue, type Value, writeValue } from "../../../runtime/objects/values.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { unboxAs, widen } from "./widening.ts";

function elementOf(vm: Runtime, array: Ref): Klass {
  const { element } = vm.klassOf(nonNull(array));
  if (element === undefined) throw exception("IllegalArgumentException", "Argument is not an array");
  return element;
}

function primitiveTypeOf(vm: Runtime, array: Ref): BasicType {
  const { type, isPrimitive } = elementOf(vm, array);
  if (!isPrimitive) throw exception("IllegalArgumentException", "Argument is not an array of primitive type");
  return type;
}

function elementAddress(vm: Runtime, array: Ref, index: number, type: BasicType): Address {
  if (index < 0 || index >= vm.objects.length(array)) throw exception("ArrayIndexOutOfBoundsException");
  return array + ArrayLayout.elements + index * sizeOf(type);
}

const getter =
  <Result extends Value>(to: BasicType) =>
  ({ vm }: Thread, array: Ref, index: number): Result => {
    const type = primitiveTypeOf(vm, array);
    return widen(readValue(vm.arena, type, elementAddress(vm, array, index, type)), type, to) as Result;
  };

const setter =
  (from: BasicType) =>
  ({ vm }: Thread, array: Ref, index: number, value: Value): void => {
    const type = primitiveTypeOf(vm, array);
    writeValue(vm.arena, type, elementAddress(vm, array, index, type), widen(value, from, type));
  };

function checkLength(length: number): void {
  if (length < 0) throw exception("NegativeArraySizeException", `${length}`);
}

/** The class of arrays that have `dimensions` more than `element`. */
function arrayClass(vm: Runtime, element: Klass, dimensions: number): Klass {
  if (element.type === BasicType.void || element.name.lastIndexOf("[") + 1 + dimensions > MAX_DIMENSIONS)
    throw exception("IllegalArgumentException");
  let klass = element;
  for (let i = 0; i < dimensions; i++) klass = arrayClassOf(vm, klass);
  return klass;
}

export const arrayNatives = staticNatives("java/lang/reflect/Array", {
  "getLength(Ljava/lang/Object;)I": ({ vm }, array) => {
    elementOf(vm, array);
    return vm.objects.length(array);
  },
  "get(Ljava/lang/Object;I)Ljava/lang/Object;": ({ vm }, array, index) => {
    const { type } = elementOf(vm, array);
    return vm.objects.box(type, readValue(vm.arena, type, elementAddress(vm, array, index, type)));
  },
  "getBoolean(Ljava/lang/Object;I)Z": getter<boolean>(BasicType.boolean),
  "getByte(Ljava/lang/Object;I)B": getter<number>(BasicType.byte),
  "getChar(Ljava/lang/Object;I)C": getter<number>(BasicType.char),
  "getShort(Ljava/lang/Object;I)S": getter<number>(BasicType.short),
  "getInt(Ljava/lang/Object;I)I": getter<number>(BasicType.int),
  "getLong(Ljava/lang/Object;I)J": getter<bigint>(BasicType.long),
  "getFloat(Ljava/lang/Object;I)F": getter<number>(BasicType.float),
  "getDouble(Ljava/lang/Object;I)D": getter<number>(BasicType.double),

  "set(Ljava/lang/Object;ILjava/lang/Object;)V": ({ vm }, array, index, value) => {
    const element = elementOf(vm, array);
    const { type, isPrimitive } = element;
    if (isPrimitive && value === NULL) throw exception("IllegalArgumentException");
    const at = elementAddress(vm, array, index, type);
    if (isPrimitive) writeValue(vm.arena, type, at, unboxAs(vm, value, type));
    else if (value === NULL || vm.klassOf(value).isSubtypeOf(element)) vm.heap.store(at, value);
    else throw exception("IllegalArgumentException", "array element type mismatch");
  },
  "setBoolean(Ljava/lang/Object;IZ)V": setter(BasicType.boolean),
  "setByte(Ljava/lang/Object;IB)V": setter(BasicType.byte),
  "setChar(Ljava/lang/Object;IC)V": setter(BasicType.char),
  "setShort(Ljava/lang/Object;IS)V": setter(BasicType.short),
  "setInt(Ljava/lang/Object;II)V": setter(BasicType.int),
  "setLong(Ljava/lang/Object;IJ)V": setter(BasicType.long),
  "setFloat(Ljava/lang/Object;IF)V": setter(BasicType.float),
  "setDouble(Ljava/lang/Object;ID)V": setter(BasicType.double),

  "newArray(Ljava/lang/Class;I)Ljava/lang/Object;": (thread, mirror, length) => {
    const element = thread.vm.klassOfMirror(mirror);
    checkLength(length);
    return allocateArray(thread, element.array ?? arrayClass(thread.vm, element, 1), length);
  },
  "multiNewArray(Ljava/lang/Class;[I)Ljava/lang/Object;": (thread, mirror, dimensions) => {
    const { vm } = thread;
    const lengths = vm.objects.ints(dimensions);
    const element = vm.klassOfMirror(mirror);
    if (lengths.length === 0) throw exception("IllegalArgumentException");
    lengths.forEach(checkLength);
    return allocateMultiArray(thread, arrayClass(vm, element, lengths.length), Array.from(lengths));
  },
});
