import { BasicType } from "../../classfile/descriptor.ts";
import type { Arena } from "../../heap/arena.ts";
import type { Heap } from "../../heap/heap.ts";
import { type Address, ArrayLayout, type Ref } from "../../heap/layout.ts";
import { arrayClassOf } from "../classes/class-builder.ts";
import type { Klass } from "../classes/klass.ts";
import type { Runtime } from "../runtime.ts";
import { nonNull } from "./exceptions.ts";
import { readValue, type Value, writeValue } from "./values.ts";

const BOX_NAMES: Readonly<Partial<Record<BasicType, string>>> = {
  [BasicType.boolean]: "java/lang/Boolean",
  [BasicType.char]: "java/lang/Character",
  [BasicType.float]: "java/lang/Float",
  [BasicType.double]: "java/lang/Double",
  [BasicType.byte]: "java/lang/Byte",
  [BasicType.short]: "java/lang/Short",
  [BasicType.int]: "java/lang/Integer",
  [BasicType.long]: "java/lang/Long",
};

/** Objects and arrays for runtime code. Nothing here collects, and a null object is a `NullPointerException`. */
export class Objects {
  private readonly arena: Arena;
  private readonly heap: Heap;

  constructor(private readonly vm: Runtime) {
    this.arena = vm.arena;
    this.heap = vm.heap;
  }

  /** A zeroed instance, on which no constructor has run. */
  allocate(klass: Klass): Ref {
    return this.heap.allocate(klass.address, klass.instanceSize);
  }

  /** For a length that the program chooses, use `allocateArray` in `allocation.ts`. */
  newArray(element: Klass, length: number): Ref {
    return this.heap.allocateArray(arrayClassOf(this.vm, element).address, length);
  }

  newPrimitiveArray(type: BasicType, length: number): Ref {
    return this.newArray(this.vm.primitiveClasses[type], length);
  }

  arrayOf(element: Klass, elements: readonly Ref[]): Ref {
    const array = this.newArray(element, elements.length);
    for (let i = 0; i < elements.length; i++) this.setElement(array, i, elements[i]);
    return array;
  }

  byteArrayOf(bytes: Uint8Array): Ref {
    const array = this.newPrimitiveArray(BasicType.byte, bytes.length);
    this.bytes(array).set(bytes);
    return array;
  }

  intArrayOf(values: ArrayLike<number>): Ref {
    const array = this.newPrimitiveArray(BasicType.int, values.length);
    this.arena.i32.set(values, (array + ArrayLayout.elements) >>> 2);
    return array;
  }

  stringArrayOf(texts: readonly (string | undefined)[]): Ref {
    const { vm } = this;
    return this.arrayOf(
      vm.bootClass("java/lang/String"),
      texts.map((text) => vm.strings.create(text)),
    );
  }

  length(array: Ref): number {
    return this.arena.int(nonNull(array) + ArrayLayout.length);
  }

  /** A live view of a byte array, good until the next `yield`. */
  bytes(array: Ref): Uint8Array {
    return this.arena.bytes(array + ArrayLayout.elements, this.length(array));
  }

  /** A live view of an int array, good until the next `yield`. */
  ints(array: Ref): Int32Array {
    const start = (array + ArrayLayout.elements) >>> 2;
    return this.arena.i32.subarray(start, start + this.length(array));
  }

  element(array: Ref, index: number): Ref {
    return this.arena.ref(array + ArrayLayout.elements + 4 * index);
  }

  elements(array: Ref): Ref[] {
    return Array.from(this.ints(array)) as Ref[];
  }

  setElement(array: Ref, index: number, value: Ref): void {
    this.heap.store(array + ArrayLayout.elements + 4 * index, value);
  }

  /** The address of the library field `name` in an object. */
  fieldAddress(object: Ref, name: string): Address {
    return object + this.vm.klassOf(nonNull(object)).offsetOf(name);
  }

  getRef(object: Ref, name: string): Ref {
    return this.arena.ref(this.fieldAddress(object, name));
  }

  setRef(object: Ref, name: string, value: Ref): void {
    this.heap.store(this.fieldAddress(object, name), value);
  }

  getInt(object: Ref, name: string): number {
    return this.arena.int(this.fieldAddress(object, name));
  }

  setInt(object: Ref, name: string, value: number): void {
    this.arena.setInt(this.fieldAddress(object, name), value);
  }

  getLong(object: Ref, name: string): bigint {
    return this.arena.i64[this.fieldAddress(object, name) >>> 3];
  }

  setLong(object: Ref, name: string, value: bigint): void {
    this.arena.i64[this.fieldAddress(object, name) >>> 3] = value;
  }

  getBoolean(object: Ref, name: string): boolean {
    return this.arena.u8[this.fieldAddress(object, name) >>> 0] !== 0;
  }

  setBoolean(object: Ref, name: string, value: boolean): void {
    this.arena.u8[this.fieldAddress(object, name) >>> 0] = value ? 1 : 0;
  }

  /** Writes a field or an element of any type, with the barrier that a reference needs. */
  write(type: BasicType, at: Address, value: Value): void {
    if (type === BasicType.reference) this.heap.store(at, value as Ref);
    else writeValue(this.arena, type, at, value);
  }

  boxClass(type: BasicType): Klass {
    return this.vm.bootClass(BOX_NAMES[type] as string);
  }

  /** A new wrapper object for a primitive value; a reference stays as it is. */
  box(type: BasicType, value: Value): Ref {
    if (type === BasicType.reference) return value as Ref;
    const box = this.allocate(this.boxClass(type));
    writeValue(this.arena, type, this.fieldAddress(box, "value"), value);
    return box;
  }

  /** The primitive value in a wrapper, or `undefined` for any other object. */
  unbox(box: Ref): { type: BasicType; value: Value } | undefined {
    const { name, loader } = this.vm.klassOf(nonNull(box));
    for (let type = BasicType.boolean; type <= BasicType.long && loader.isBoot; type++) {
      if (BOX_NAMES[type] === name)
        return { type, value: readValue(this.arena, type, this.fieldAddress(box, "value")) };
    }
    return undefined;
  }
}
