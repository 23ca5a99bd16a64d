// What a VM without a snapshot makes before any Java runs. A mirror is an instance of `Class`, so the first classes are
// loaded without mirrors, and get them once the runtime is whole.
import { BasicType, PRIMITIVE_TYPES } from "../../classfile/descriptor.ts";
import { Global, ObjectLayout } from "../../heap/layout.ts";
import { ThrowableField } from "../library/fields.ts";
import type { Runtime } from "../runtime.ts";
import type { RuntimeState } from "../state.ts";
import { arrayClassOf, buildPrimitiveClass, completeClass } from "./class-builder.ts";
import type { Klass } from "./klass.ts";

export function loadFirstClasses(state: RuntimeState): void {
  const { arena, primitiveClasses } = state;
  state.bootClass("java/lang/Class");
  for (const type of PRIMITIVE_TYPES) {
    primitiveClasses[type] = buildPrimitiveClass(state, type);
    arena.setInt(Global.primitiveArrays + 4 * type, arrayClassOf(state, primitiveClasses[type]).address);
  }
  primitiveClasses[BasicType.void] = buildPrimitiveClass(state, BasicType.void);
  arena.setInt(Global.staticBase + ObjectLayout.klass, state.bootClass("java/lang/Object").address);
}

export function createFirstObjects(vm: Runtime): void {
  for (const klass of vm.classes.slice()) completeClass(vm, klass as Klass);
  const error = vm.objects.allocate(vm.bootClass("java/lang/OutOfMemoryError"));
  vm.objects.setRef(error, ThrowableField.detailMessage, vm.strings.create("Java heap space"));
  vm.arena.setInt(vm.lastOutOfMemoryError, error);
}
