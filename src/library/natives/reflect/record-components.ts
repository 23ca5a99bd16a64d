import { u2 } from "../../../classfile/bytes.ts";
import { type ClassFile, skipAttributes } from "../../../classfile/class-file.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import { loadType } from "../../../runtime/classes/class-loading.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { linkClass } from "../../../runtime/linking/initialization.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { attributeArray, genericSignature, newReflectionObject, reflectAll, reflectMethod } from "./members.ts";

const RECORD_COMPONENT = "java/lang/reflect/RecordComponent";

const ComponentField = instanceFields(RECORD_COMPONENT, {
  clazz: "reference",
  name: "reference",
  type: "reference",
  accessor: "reference",
  signature: "reference",
  annotations: "reference",
  typeAnnotations: "reference",
});

/** The components in a class's Record attribute, or null if it has none. */
export function* recordComponents(thread: Thread, klass: Klass): Steps<Ref> {
  const { file } = klass;
  const table = file?.findAttribute("Record") ?? 0;
  if (file === undefined || table === 0) return NULL;
  yield* linkClass(thread, klass);
  const starts: number[] = [];
  for (let left = u2(file.bytes, table), at = table + 2; left > 0; left--, at = skipAttributes(file.bytes, at + 4))
    starts.push(at);
  return yield* reflectAll(thread, RECORD_COMPONENT, starts, (_, at) => reflectComponent(thread, klass, at));
}

/** `at` is where the component's record_component_info starts. */
function* reflectComponent(thread: Thread, klass: Klass, at: number): Steps<Ref> {
  const { vm } = thread;
  const { objects } = vm;
  const { bytes, pool } = klass.file as ClassFile;
  const [name, descriptor, attributes] = [pool.utf8(u2(bytes, at)), pool.utf8(u2(bytes, at + 2)), at + 4];
  const type = yield* loadType(thread, klass.loader, descriptor);
  const method = klass.declaredMethod(name, `()${descriptor}`);
  const accessor = thread.handle(method === undefined ? NULL : yield* reflectMethod(thread, method));
  const component = yield* newReflectionObject(thread, RECORD_COMPONENT);
  objects.setRef(component, ComponentField.clazz, vm.mirrorOf(klass));
  objects.setRef(component, ComponentField.name, vm.strings.literal(name));
  objects.setRef(component, ComponentField.type, vm.mirrorOf(type));
  objects.setRef(component, ComponentField.accessor, accessor.ref);
  objects.setRef(component, ComponentField.signature, genericSignature(vm, klass, attributes));
  objects.setRef(
    component,
    ComponentField.annotations,
    attributeArray(vm, klass, "RuntimeVisibleAnnotations", attributes),
  );
  objects.setRef(
    component,
    ComponentField.typeAnnotations,
    attributeArray(vm, klass, "RuntimeVisibleTypeAnnotations", attributes),
  );
  return component;
}
