import { BasicType, PRIMITIVE_TYPES } from "../../classfile/descriptor.ts";
import type { Arena } from "../../heap/arena.ts";
import type { Heap } from "../../heap/heap.ts";
import { type Address, ArrayLayout, type Ref } from "../../heap/layout.ts";
import { arrayClassOf } from "../classes/class-builder.ts";
import type { Klass } from "../classes/klass.ts";
import { BOX_NAMES, BoxField } from "../library/fields.ts";
import type { InstanceField, StaticField } from "../library/members.ts";
import type { RuntimeState } from "../state.ts";
import { nonNull } from "./exceptions.ts";
import type { Strings } from "./strings.ts";
import { readValue, type Value, writeValue } from "./values.ts";

/** Objects and arrays for runtime code. Nothing here collects, and a null object is a `NullPointerException`. */
export class Objects {
  private readonly arena: Arena;
  private readonly heap: Heap;
  /** The offsets of the fields that have been used, except those that several classes declare. */
  private readonly offsets = new Map<InstanceField, number>();

  constructor(
    private readonly vm: RuntimeState,
    private readonly strings: Strings,
  ) {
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
    return this.arrayOf(
      this.vm.bootClass("java/lang/String"),
      texts.map((text) => this.strings.create(text)),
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

  fieldAddress(object: Ref, field: InstanceField): Address {
    return nonNull(object) + (this.offsets.get(field) ?? this.findOffset(object, field));
  }

  /** Starts from the object's class, which unlike a class that is named needs no search in a loader or a snapshot. */
  private findOffset(object: Ref, field: InstanceField): number {
    let klass: Klass | undefined = this.vm.klassOf(object);
    if (typeof field.owner !== "string") return klass.offsetOf(field);
    let owner: Klass | undefined;
    for (; klass !== undefined; klass = klass.superclass) if (klass.name === field.owner) owner = klass;
    if (owner === undefined) throw new Error(`${this.vm.klassOf(object).name} is no ${field.owner}`);
    const offset = owner.offsetOf(field);
    this.offsets.set(field, offset);
    return offset;
  }

  /** The offset of an instance field that one class of the boot loader declares. */
  offsetOf(field: InstanceField): number {
    return this.vm.bootClass(field.owner as string).offsetOf(field);
  }

  /** A root, if the field holds a reference. The field's class is loaded, but not initialized. */
  staticAddress(field: StaticField): Address {
    return this.vm.bootClass(field.owner as string).offsetOf(field);
  }

  getStaticRef(field: StaticField<"reference">): Ref {
    return this.arena.ref(this.staticAddress(field));
  }

  setStaticRef(field: StaticField<"reference">, value: Ref): void {
    this.arena.setInt(this.staticAddress(field), value);
  }

  /** Each static field has a word to itself, so a boolean is read and written as an int. */
  getStaticInt(field: StaticField<"int" | "boolean">): number {
    return this.arena.int(this.staticAddress(field));
  }

  setStaticInt(field: StaticField<"int" | "boolean">, value: number): void {
    this.arena.setInt(this.staticAddress(field), value);
  }

  setStaticLong(field: StaticField<"long">, value: bigint): void {
    this.arena.i64[this.staticAddress(field) >>> 3] = value;
  }

  getRef(object: Ref, field: InstanceField<"reference">): Ref {
    return this.arena.ref(this.fieldAddress(object, field));
  }

  setRef(object: Ref, field: InstanceField<"reference">, value: Ref): void {
    this.heap.store(this.fieldAddress(object, field), value);
  }

  getInt(object: Ref, field: InstanceField<"int">): number {
    return this.arena.int(this.fieldAddress(object, field));
  }

  setInt(object: Ref, field: InstanceField<"int">, value: number): void {
    this.arena.setInt(this.fieldAddress(object, field), value);
  }

  getLong(object: Ref, field: InstanceField<"long">): bigint {
    return this.arena.i64[this.fieldAddress(object, field) >>> 3];
  }

  setLong(object: Ref, field: InstanceField<"long">, value: bigint): void {
    this.arena.i64[this.fieldAddress(object, field) >>> 3] = value;
  }

  getBoolean(object: Ref, field: InstanceField<"boolean">): boolean {
    return this.arena.u8[this.fieldAddress(object, field) >>> 0] !== 0;
  }

  setBoolean(object: Ref, field: InstanceField<"boolean">, value: boolean): void {
    this.arena.u8[this.fieldAddress(object, field) >>> 0] = value ? 1 : 0;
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
    writeValue(this.arena, type, this.fieldAddress(box, BoxField.value), value);
    return box;
  }

  /** The primitive value in a wrapper, or `undefined` for any other object. */
  unbox(box: Ref): { type: BasicType; value: Value } | undefined {
    const { name, loader } = this.vm.klassOf(nonNull(box));
    if (!loader.isBoot) return undefined;
    for (let i = 0; i < PRIMITIVE_TYPES.length; i++) {
      const type = PRIMITIVE_TYPES[i];
      if (BOX_NAMES[type] === name)
        return { type, value: readValue(this.arena, type, this.fieldAddress(box, BoxField.value)) };
    }
    return undefined;
  }
}
