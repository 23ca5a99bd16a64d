// The attributes of a field or method that the library asks for only when a program does.
import { u2 } from "../../../classfile/bytes.ts";
import type { MemberInfo } from "../../../classfile/class-file.ts";
import { Tag } from "../../../classfile/constant-pool.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import type { Field } from "../../../runtime/classes/field.ts";
import type { Method } from "../../../runtime/classes/method.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { instanceNatives, type NativeTable } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { checkEntry } from "./constant-pool.ts";
import { attributeArray, fieldOf, methodOf, newReflectionObject, reflectAll } from "./members.ts";

const PARAMETER = "java/lang/reflect/Parameter";

const ParameterField = instanceFields(PARAMETER, {
  name: "reference",
  modifiers: "int",
  executable: "reference",
  index: "int",
});

const typeAnnotations = (vm: Runtime, { owner, info }: Field | Method): Ref =>
  attributeArray(vm, owner, "RuntimeVisibleTypeAnnotations", (info as MemberInfo).attributes);

function* parameters(thread: Thread, self: Ref): Steps<Ref> {
  const { objects, strings } = thread.vm;
  const executable = thread.handle(self);
  const { file, info } = methodOf(thread.vm, self);
  const table = file.attributeBytes("MethodParameters", (info as MemberInfo).attributes);
  if (table === undefined) return NULL;
  const starts = Array.from({ length: table[0] }, (_, i) => 1 + 4 * i);
  return yield* reflectAll(thread, PARAMETER, starts, function* (_, at, index) {
    const nameIndex = u2(table, at);
    const name = nameIndex === 0 ? undefined : checkEntry(file.pool, nameIndex, Tag.Utf8).utf8(nameIndex);
    const parameter = yield* newReflectionObject(thread, PARAMETER);
    objects.setRef(parameter, ParameterField.name, strings.create(name));
    objects.setInt(parameter, ParameterField.modifiers, u2(table, at + 2));
    objects.setRef(parameter, ParameterField.executable, executable.ref);
    objects.setInt(parameter, ParameterField.index, index);
    return parameter;
  });
}

export const memberAttributeNatives: readonly NativeTable[] = [
  instanceNatives("java/lang/reflect/Executable", {
    "getParameters0()[Ljava/lang/reflect/Parameter;": parameters,
    "getTypeAnnotationBytes0()[B": ({ vm }, self) => typeAnnotations(vm, methodOf(vm, self)),
  }),
  instanceNatives("java/lang/reflect/Field", {
    "getTypeAnnotationBytes0()[B": ({ vm }, self) => typeAnnotations(vm, fieldOf(vm, self)),
  }),
];
