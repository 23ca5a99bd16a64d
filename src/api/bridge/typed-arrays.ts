// Typed arrays as Java's arrays of primitives. Both have the same bytes, so they are copied in bulk.
import { BasicType, sizeOf } from "../../classfile/descriptor.ts";
import { ArrayLayout, type Ref } from "../../heap/layout.ts";
import type { Runtime } from "../../runtime/runtime.ts";

type Copy = ArrayBufferView | boolean[];

const TYPED_ARRAYS = new Map<BasicType, new (buffer: ArrayBuffer) => ArrayBufferView>([
  [BasicType.byte, Uint8Array],
  [BasicType.char, Uint16Array],
  [BasicType.short, Int16Array],
  [BasicType.int, Int32Array],
  [BasicType.long, BigInt64Array],
  [BasicType.float, Float32Array],
  [BasicType.double, Float64Array],
]);

/** By the constructor's name, since a test runner's sandbox has constructors of its own. */
const ELEMENT_TYPES = new Map<unknown, BasicType>([
  ...[...TYPED_ARRAYS].map(([type, { name }]) => [name, type] as const),
  ["Int8Array", BasicType.byte],
  ["Uint8ClampedArray", BasicType.byte],
]);

/** The element type of the Java array that a typed array stands for. */
export const elementTypeOf = (value: unknown): BasicType | undefined =>
  ArrayBuffer.isView(value) ? ELEMENT_TYPES.get((value as Uint8Array)[Symbol.toStringTag]) : undefined;

function contentOf(vm: Runtime, array: Ref): { type: BasicType; bytes: Uint8Array } {
  const type = vm.klassOf(array).element?.type as BasicType;
  return { type, bytes: vm.arena.bytes(array + ArrayLayout.elements, vm.objects.length(array) * sizeOf(type)) };
}

/** A buffer that has been transferred away is empty, and allows no view. */
const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  byteLength === 0 ? new Uint8Array() : new Uint8Array(buffer, byteOffset, byteLength);

export function copyOf(vm: Runtime, array: Ref): Copy {
  const { type, bytes } = contentOf(vm, array);
  const TypedArray = TYPED_ARRAYS.get(type);
  return TypedArray === undefined ? Array.from(bytes, Boolean) : new TypedArray(bytes.slice().buffer);
}

export function copyToJava(vm: Runtime, from: Copy, array: Ref): void {
  const { bytes } = contentOf(vm, array);
  const source = Array.isArray(from) ? Uint8Array.from(from, (element) => (element ? 1 : 0)) : bytesOf(from);
  if (source.length === bytes.length) bytes.set(source);
}

export function copyFromJava(vm: Runtime, array: Ref, to: ArrayBufferView): void {
  const { bytes } = contentOf(vm, array);
  if (to.byteLength === bytes.length) bytesOf(to).set(bytes);
}
