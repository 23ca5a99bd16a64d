// `System.arraycopy`, with HotSpot's checks in HotSpot's order.
import { sizeOf } from "../../../classfile/descriptor.ts";
import { ArrayLayout, NULL, type Ref } from "../../../heap/layout.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { exception, type JavaException, nonNull } from "../../../runtime/objects/exceptions.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";

export function arraycopy({ vm }: Thread, source: Ref, from: number, target: Ref, to: number, length: number): void {
  const { arena, objects } = vm;
  const sourceClass = vm.klassOf(nonNull(source));
  const targetClass = vm.klassOf(nonNull(target));
  const { element } = sourceClass;
  const bound = targetClass.element;
  if (element === undefined) throw storeError(`source type ${sourceClass.binaryName} is not an array`);
  if (bound === undefined) throw storeError(`destination type ${targetClass.binaryName} is not an array`);
  if (element.type !== bound.type) throw mismatch(describeElement(element), describeElement(bound));
  const sourceLength = objects.length(source);
  const targetLength = objects.length(target);
  if ((from | to | length) < 0 || from > sourceLength - length || to > targetLength - length)
    throw boundsError(describeElement(element), from, sourceLength, to, targetLength, length);
  if (length === 0) return;

  if (element.isSubtypeOf(bound)) {
    const size = sizeOf(element.type);
    const start = (target >>> 0) + ArrayLayout.elements + to * size;
    arena.move(start, source + ArrayLayout.elements + from * size, length * size);
    if (!element.isPrimitive) vm.heap.dirtyCards(start, length * size);
    return;
  }
  // The arrays differ in type, so they cannot overlap.
  for (let i = 0; i < length; i++) {
    const value = objects.element(source, from + i);
    if (value !== NULL && !vm.klassOf(value).isSubtypeOf(bound)) throw elementError(element, bound);
    objects.setElement(target, to + i, value);
  }
}

const describeElement = (element: Klass): string => (element.isPrimitive ? element.name : "object array");

const storeError = (message: string): JavaException => exception("ArrayStoreException", `arraycopy: ${message}`);

const mismatch = (source: string, target: string): JavaException =>
  storeError(`type mismatch: can not copy ${source}[] into ${target}[]`);

function elementError(element: Klass, bound: Klass): JavaException {
  if (!bound.isSubtypeOf(element)) return mismatch(element.binaryName, bound.binaryName);
  return storeError(
    `element type mismatch: can not cast one of the elements of ${element.binaryName}[] to the type of the destination array, ${bound.binaryName}`,
  );
}

function boundsError(
  type: string,
  from: number,
  sourceLength: number,
  to: number,
  targetLength: number,
  length: number,
): JavaException {
  const error = (message: string): JavaException =>
    exception("ArrayIndexOutOfBoundsException", `arraycopy: ${message}`);
  const outside = (what: string, index: number, arrayLength: number): JavaException =>
    error(`${what} index ${index} out of bounds for ${type}[${arrayLength}]`);
  if (from < 0) return outside("source", from, sourceLength);
  if (to < 0) return outside("destination", to, targetLength);
  if (length < 0) return error(`length ${length} is negative`);
  if (from + length > sourceLength) return outside("last source", from + length, sourceLength);
  return outside("last destination", to + length, targetLength);
}
