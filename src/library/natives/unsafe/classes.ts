// What Unsafe tells of classes and their layouts, and does to them.
import { sizeOf } from "../../../classfile/descriptor.ts";
import { ArrayLayout, Learned, NULL, type Ref } from "../../../heap/layout.ts";
import { learn } from "../../../runtime/classes/class-builder.ts";
import type { Field } from "../../../runtime/classes/field.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { initialize } from "../../../runtime/linking/initialization.ts";
import { instanceNatives } from "../../../runtime/natives.ts";
import { allocateInstance } from "../../../runtime/objects/allocation.ts";
import { exception, nonNull, thrown } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { copyOfRange, define } from "../lang/class-loader.ts";
import { checkInstantiable } from "../reflect/accessors.ts";
import { fieldOf } from "../reflect/members.ts";
import { STATIC_BASE, UNSAFE } from "./access.ts";

/** A field's offset in its object, or in `STATIC_BASE`. */
export const unsafeOffset = ({ isStatic, offset }: Field): bigint => BigInt(isStatic ? offset - STATIC_BASE : offset);

function checkedField(vm: Runtime, reflected: Ref, isStatic: boolean): Field {
  const field = fieldOf(vm, reflected);
  if (field.isStatic !== isStatic) throw exception("IllegalArgumentException");
  return field;
}

function elementOf(vm: Runtime, arrayClass: Ref): Klass {
  const { element } = vm.klassOfMirror(arrayClass);
  // HotSpot means to throw an exception of this name, which no class has.
  if (element === undefined) throw exception("NoClassDefFoundError", "java/lang/InvalidClassException");
  return element;
}

export const classNatives = instanceNatives(UNSAFE, {
  "objectFieldOffset0(Ljava/lang/reflect/Field;)J": ({ vm }, _, field) => unsafeOffset(checkedField(vm, field, false)),
  "objectFieldOffset1(Ljava/lang/Class;Ljava/lang/String;)J": ({ vm }, _, mirror, string) => {
    const name = vm.strings.text(string);
    const field = vm.klassOfMirror(mirror).fields.find((field) => field.name === name && field.info !== undefined);
    if (field === undefined) throw exception("InternalError");
    return unsafeOffset(field);
  },
  "staticFieldOffset0(Ljava/lang/reflect/Field;)J": ({ vm }, _, field) => unsafeOffset(checkedField(vm, field, true)),
  "staticFieldBase0(Ljava/lang/reflect/Field;)Ljava/lang/Object;": ({ vm }, _, field) =>
    vm.mirrorOf(checkedField(vm, field, true).owner),
  "arrayBaseOffset0(Ljava/lang/Class;)I": ({ vm }, _, mirror) => {
    elementOf(vm, mirror);
    return ArrayLayout.elements;
  },
  "arrayIndexScale0(Ljava/lang/Class;)I": ({ vm }, _, mirror) => sizeOf(elementOf(vm, mirror).type),

  "shouldBeInitialized0(Ljava/lang/Class;)Z": ({ vm }, _, mirror) => !vm.klassOfMirror(mirror).isInitialized,
  "ensureClassInitialized0(Ljava/lang/Class;)V": (thread, _, mirror) =>
    initialize(thread, thread.vm.klassOfMirror(mirror)),
  "allocateInstance(Ljava/lang/Class;)Ljava/lang/Object;": (thread, _, mirror) => {
    const { vm } = thread;
    const klass = vm.klassOfMirror(mirror);
    checkInstantiable(vm, klass);
    // Every constructor that a method handle calls comes this way.
    if (klass.isInitialized) {
      learn(vm, klass, Learned.allocatesPlainly);
      if (vm.heap.makeRoom(klass.instanceSize)) return vm.objects.allocate(klass);
    }
    return (function* () {
      yield* initialize(thread, klass);
      return yield* allocateInstance(thread, klass);
    })();
  },
  "defineClass0(Ljava/lang/String;[BIILjava/lang/ClassLoader;Ljava/security/ProtectionDomain;)Ljava/lang/Class;": (
    thread,
    _,
    name,
    array,
    offset,
    length,
    loader,
    domain,
  ) => define(thread, loader, name, copyOfRange(thread.vm, array, offset, length), domain, NULL),
  "throwException(Ljava/lang/Throwable;)V": (_thread, _, throwable) => {
    throw thrown(nonNull(throwable));
  },
});
