// Makes Java values of JavaScript's. Objects may move at each conversion, so a result is good only until the next.
import { BasicType, letterOf, sizeOf } from "../../classfile/descriptor.ts";
import { ArrayLayout, NULL, type Ref } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import { arrayClassOf } from "../../runtime/classes/class-builder.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import { callStatic, construct, initializeAndCall } from "../../runtime/frames/library-calls.ts";
import { libraryConstructor, staticMethods } from "../../runtime/library/members.ts";
import { exception } from "../../runtime/objects/exceptions.ts";
import type { Value } from "../../runtime/objects/values.ts";
import { refusal } from "../stacks.ts";
import type { Bridge } from "./bridge.ts";
import { nameOf } from "./classes.ts";
import { Fit, isPromise } from "./fitting.ts";
import { Cast, isObject, peerOf } from "./peer.ts";
import { literalType, toPrimitive } from "./primitives.ts";
import { copyToJava, elementTypeOf } from "./typed-arrays.ts";

const ArraysMethod = staticMethods("java/util/Arrays", { asList: "([Ljava/lang/Object;)Ljava/util/List;" });

const NEW_ARRAY_LIST = libraryConstructor("java/util/ArrayList", "(Ljava/util/Collection;)V");

/** More than the headers of a string and of its array. */
const STRING_OVERHEAD = 64;

export class ToJava {
  /** The boxes that Java promises to share (JLS 5.1.7), by type and value. */
  private readonly sharedBoxes = new Map<number, Root>();

  constructor(private readonly bridge: Bridge) {}

  /** `role` names the value in the error for one that does not fit. */
  checked(value: unknown, type: Klass, role: { toString(): string }): Value {
    this.check(value, type, role);
    return this.convert(value, type);
  }

  check(value: unknown, type: Klass, role: { toString(): string }): void {
    const { fitting } = this.bridge;
    if (fitting.fit(value, type) === Fit.none)
      throw refusal(`${role} must be ${nameOf(type)}, which cannot hold ${fitting.describe(value)}`);
  }

  /** Converts a value that is known to fit `type`. */
  convert(value: unknown, type: Klass): Value {
    if (value === null || value === undefined) return NULL;
    if (isObject(value)) return this.convertObject(value, type);
    if (type.isPrimitive) return toPrimitive(value, type.type);
    const boxed = this.bridge.classes.primitiveOf(type);
    if (boxed !== undefined || typeof value !== "string") {
      const primitive = boxed ?? literalType(value as Value);
      return this.box(primitive, toPrimitive(value, primitive));
    }
    this.makeRoom(2 * value.length + STRING_OVERHEAD);
    return this.bridge.vm.strings.create(value);
  }

  newArray(element: Klass, length: number): Ref {
    const { vm } = this.bridge;
    this.makeRoom(vm.heap.arraySize(arrayClassOf(vm, element).address, length));
    return vm.objects.newArray(element, length);
  }

  arrayOf(element: Klass, values: ArrayLike<unknown>): Ref {
    const { vm } = this.bridge;
    if (elementTypeOf(values) === element.type) {
      const array = this.newArray(element, values.length);
      copyToJava(vm, values as Uint8Array, array);
      return array;
    }
    const { length } = values;
    const root = vm.heap.roots.add(this.newArray(element, length));
    try {
      for (let i = 0; i < length; i++) this.setElement(root, element, i, values[i]);
      return vm.root(root);
    } finally {
      vm.heap.roots.remove(root);
    }
  }

  setElement(array: Root, element: Klass, index: number, value: unknown): void {
    const { vm } = this.bridge;
    const converted = this.checked(value, element, "An element");
    vm.objects.write(element.type, elementAddress(vm.root(array), element.type, index), converted);
  }

  cast(value: unknown, type: Klass): Cast {
    const { tether, classes, vm } = this.bridge;
    this.check(value, type, "The value");
    const primitive = classes.primitiveOf(type);
    if (primitive === undefined) return new Cast(tether, type.id, value);
    const isNull = value === null || value === undefined;
    return new Cast(tether, type.id, isNull ? null : this.checked(value, vm.primitiveClasses[primitive], "The value"));
  }

  makeRoom(size: number): void {
    const { vm, sync } = this.bridge;
    sync.checkUsable();
    vm.safepoint();
    if (vm.heap.makeRoom(size)) return;
    sync.run("Allocation", function* () {
      throw exception("OutOfMemoryError", "Java heap space");
    });
  }

  private convertObject(value: object, type: Klass): Value {
    const { vm, classes, fitting, callbacks, futures } = this.bridge;
    const peer = peerOf(value);
    if (peer !== undefined && !type.isPrimitive) return vm.root(peer.root);
    const typed = fitting.typedOf(value);
    if (typed !== undefined)
      return type.isPrimitive ? toPrimitive(typed.value, type.type) : this.box(typed.type, typed.value);
    if (value instanceof Cast) return this.checked(value.value, vm.klassById(value.klass), "The value");
    const elementType = elementTypeOf(value);
    if (elementType !== undefined) return this.arrayOf(vm.primitiveClasses[elementType], value as Uint8Array);
    if (isPromise(value)) return this.convertObject(futures.fromPromise(value), type);
    if (!Array.isArray(value)) return callbacks.standInFor(value, [type]);
    const array = this.arrayOf(type.element ?? classes.object, value);
    return type.element !== undefined || type === classes.object ? array : this.listOf(array);
  }

  private listOf(array: Ref): Ref {
    const { vm, sync } = this.bridge;
    const root = vm.heap.roots.add(array);
    try {
      return sync.run("Making a list", function* (thread) {
        const list = yield* callStatic(thread, ArraysMethod.asList, vm.root(root));
        return yield* construct(thread, NEW_ARRAY_LIST, list);
      });
    } finally {
      vm.heap.roots.remove(root);
    }
  }

  private box(type: BasicType, value: Value): Ref {
    const { vm, classes, sync } = this.bridge;
    const klass = classes.boxes[type];
    const number = Number(value);
    if (type === BasicType.float || type === BasicType.double || number < -128 || number > 127) {
      classes.initialize(klass);
      this.makeRoom(klass.instanceSize);
      return vm.objects.box(type, value);
    }
    const key = (number << 4) | type;
    let root = this.sharedBoxes.get(key);
    if (root === undefined) {
      const method = klass.method("valueOf", `(${letterOf(type)})${klass.descriptor}`);
      root = vm.heap.roots.add(sync.run(method, (thread) => initializeAndCall<Ref>(thread, method, [value])));
      this.sharedBoxes.set(key, root);
    }
    return vm.root(root);
  }
}

export const elementAddress = (array: Ref, type: BasicType, index: number): number =>
  array + ArrayLayout.elements + index * sizeOf(type);
