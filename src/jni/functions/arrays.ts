// The functions on arrays.
import { BasicType, sizeOf, sourceName } from "../../classfile/descriptor.ts";
import { type Address, ArrayLayout, NULL, type Ref } from "../../heap/layout.ts";
import { arrayClassOf } from "../../runtime/classes/class-builder.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import { initialize } from "../../runtime/linking/initialization.ts";
import { allocateArray } from "../../runtime/objects/allocation.ts";
import { exception, nonNull } from "../../runtime/objects/exceptions.ts";
import type { Steps } from "../../runtime/threads/thread.ts";
import { type Arguments, wrongType } from "../arguments.ts";
import type { Env } from "../env.ts";
import { type Define, PRIMITIVE_TYPES, typeName } from "../function-table.ts";

/** What a `Release` function does with C's copy. */
enum Mode {
  commitAndFree,
  commit,
}

export function defineArrays(define: Define): void {
  define("GetArrayLength", BasicType.int, ({ vm }, args) => vm.objects.length(args.object()), { op: "arrayLength" });
  define("NewObjectArray", BasicType.reference, newObjectArray);
  define("GetObjectArrayElement", BasicType.reference, (env, args) =>
    env.vm.arena.ref(elementAddress(env, args.object(), args.int())),
  );
  define("SetObjectArrayElement", BasicType.void, (env, args) => {
    const { vm } = env;
    const [array, index, value] = [args.object(), args.int(), args.object()];
    const at = elementAddress(env, array, index);
    const { element, descriptor } = vm.klassOf(array);
    if (value !== NULL && !vm.klassOf(value).isSubtypeOf(element as Klass)) {
      const target = sourceName(descriptor).replace("[]", `[${index}]`);
      throw exception(
        "ArrayStoreException",
        `type mismatch: can not store ${vm.klassOf(value).binaryName} to ${target}`,
      );
    }
    vm.heap.store(at, value);
  });

  // The fast paths do all the work of these two. A body runs only for a null array, or a release with nothing pinned.
  define("GetPrimitiveArrayCritical", "pointer", () => nonNull(NULL), { op: "pinArray" });
  define("ReleasePrimitiveArrayCritical", BasicType.void, () => {}, { op: "unpinArray" });

  for (const type of PRIMITIVE_TYPES) definePrimitiveArrays(define, type);
}

function definePrimitiveArrays(define: Define, type: BasicType): void {
  const name = `${typeName(type)}Array`;
  const size = sizeOf(type);
  const whole = (env: Env, args: Arguments): Uint8Array => {
    const array = primitiveArray(env, args, type);
    return env.vm.arena.bytes(array + ArrayLayout.elements, size * env.vm.objects.length(array));
  };
  const region = (env: Env, args: Arguments): Uint8Array => {
    const [array, start, count] = [primitiveArray(env, args, type), args.int(), args.int()];
    const length = env.vm.objects.length(array);
    if (count < 0) throw outOfBounds(`Length ${count} is negative`);
    if (start < 0 || start + count > length)
      throw outOfBounds(`Array region ${start}..${start + count} out of bounds for length ${length}`);
    return env.vm.arena.bytes(array + ArrayLayout.elements + size * start, size * count);
  };

  define(`New${name}`, BasicType.reference, ({ vm, thread }, args) =>
    allocateArray(thread, arrayClassOf(vm, vm.primitiveClasses[type]), args.int()),
  );
  define(`Get${name}Elements`, "pointer", (env, args) => {
    const elements = whole(env, args);
    const copy = env.allocate(elements.length);
    env.memory.bytes(copy, elements.length).set(elements);
    env.reportCopy(args.pointer(), elements.length > 0);
    return copy;
  });
  define(`Release${name}Elements`, BasicType.void, (env, args) => {
    const [elements, copy, mode] = [whole(env, args), args.pointer(), args.int()];
    if (mode === Mode.commitAndFree || mode === Mode.commit) elements.set(env.memory.bytes(copy, elements.length));
    if (mode !== Mode.commit) env.memory.free(copy);
  });
  define(
    `Get${name}Region`,
    BasicType.void,
    (env, args) => {
      const elements = region(env, args);
      env.memory.bytes(args.pointer(), elements.length).set(elements);
    },
    { op: "getRegion", type },
  );
  define(
    `Set${name}Region`,
    BasicType.void,
    (env, args) => {
      const elements = region(env, args);
      elements.set(env.memory.bytes(args.pointer(), elements.length));
    },
    { op: "setRegion", type },
  );
}

const outOfBounds = (message: string): unknown => exception("ArrayIndexOutOfBoundsException", message);

/** Some libraries pass an array of another type, which does no harm unless its elements are narrower. */
function primitiveArray({ vm }: Env, args: Arguments, type: BasicType): Ref {
  const array = nonNull(args.object());
  const klass = vm.klassOf(array);
  if (klass.element?.isPrimitive && sizeOf(klass.element.type) >= sizeOf(type)) return array;
  throw wrongType(klass, `an array of ${BasicType[type]}`);
}

function elementAddress({ vm }: Env, array: Ref, index: number): Address {
  const klass = vm.klassOf(nonNull(array));
  if (klass.element?.isPrimitive !== false) throw wrongType(klass, "an array of objects");
  const length = vm.objects.length(array);
  if (index < 0 || index >= length) throw outOfBounds(`Index ${index} out of bounds for length ${length}`);
  return array + ArrayLayout.elements + 4 * index;
}

function* newObjectArray({ vm, thread }: Env, args: Arguments): Steps<Ref> {
  const [length, element] = [args.int(), args.klass()];
  if (element.isPrimitive) throw wrongType(element, "a class of objects");
  if (element.bottom.file !== undefined) yield* initialize(thread, element.bottom);
  const array = yield* allocateArray(thread, arrayClassOf(vm, element), length);
  const initial = args.object();
  if (initial !== NULL) for (let i = 0; i < length; i++) vm.objects.setElement(array, i, initial);
  return array;
}
