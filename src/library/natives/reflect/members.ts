// The objects of `java.lang.reflect` that stand for fields and methods. Their `slot` is the member's index in its class.
import { Acc } from "../../../classfile/access.ts";
import type { ClassFile, MemberInfo } from "../../../classfile/class-file.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import { loadType } from "../../../runtime/classes/class-loading.ts";
import type { Field } from "../../../runtime/classes/field.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import type { Method } from "../../../runtime/classes/method.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { resolveClass } from "../../../runtime/linking/class-resolution.ts";
import { initialize, linkClass } from "../../../runtime/linking/initialization.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";

const ReflectedMember = instanceFields(
  ["java/lang/reflect/Field", "java/lang/reflect/Method", "java/lang/reflect/Constructor"],
  { clazz: "reference", slot: "int", modifiers: "int", signature: "reference", annotations: "reference" },
);

export const ReflectedExecutable = instanceFields(["java/lang/reflect/Method", "java/lang/reflect/Constructor"], {
  parameterTypes: "reference",
  exceptionTypes: "reference",
  parameterAnnotations: "reference",
});

const ReflectedField = instanceFields("java/lang/reflect/Field", {
  name: "reference",
  type: "reference",
  trustedFinal: "boolean",
});

const ReflectedMethod = instanceFields("java/lang/reflect/Method", {
  name: "reference",
  returnType: "reference",
  annotationDefault: "reference",
});

/** The access flags that the specification defines for each kind of member. */
export enum Modifiers {
  field = 0x50df,
  method = 0x1dff,
}

const declaringClass = (vm: Runtime, member: Ref): Klass =>
  vm.klassOfMirror(vm.objects.getRef(member, ReflectedMember.clazz));

/** The field that a `Field` object stands for. */
export const fieldOf = (vm: Runtime, field: Ref): Field =>
  declaringClass(vm, field).fields[vm.objects.getInt(field, ReflectedMember.slot)];

/** The method that a `Method` or `Constructor` object stands for. */
export const methodOf = (vm: Runtime, executable: Ref): Method =>
  declaringClass(vm, executable).methods[vm.objects.getInt(executable, ReflectedMember.slot)];

export const mirrorArray = (vm: Runtime, classes: readonly Klass[]): Ref =>
  vm.objects.arrayOf(
    vm.classClass,
    classes.map((klass) => vm.mirrorOf(klass)),
  );

/** An attribute's contents as a byte array, or null. With no `table`, it is the class's own attribute. */
export function attributeArray(vm: Runtime, { file }: Klass, name: string, table?: number): Ref {
  const bytes = file?.attributeBytes(name, table);
  return bytes === undefined ? NULL : vm.objects.byteArrayOf(bytes);
}

/** The string in a Signature attribute, or null. */
export function genericSignature(vm: Runtime, { file }: Klass, table?: number): Ref {
  const index = file?.indexAttribute("Signature", table) ?? 0;
  return index === 0 ? NULL : vm.strings.create((file as ClassFile).pool.utf8(index));
}

export const isRecord = ({ file, flags, superclass }: Klass): boolean =>
  superclass?.name === "java/lang/Record" &&
  (flags & Acc.FINAL) !== 0 &&
  file !== undefined &&
  file.majorVersion >= 60 &&
  file.findAttribute("Record") !== 0;

/** Whether not even reflection may write the field. */
export const isTrustedFinal = ({ isFinal, isStatic, owner }: Field): boolean =>
  isFinal && (isStatic || owner.isHidden || isRecord(owner));

/** An instance of an initialized class of `java.lang.reflect`, on which no constructor has run. */
export function* newReflectionObject(thread: Thread, className: string): Steps<Ref> {
  const klass = thread.vm.bootClass(className);
  if (!klass.isInitialized) yield* initialize(thread, klass);
  return thread.vm.objects.allocate(klass);
}

function* newMember(thread: Thread, className: string, member: Field | Method, modifiers: Modifiers): Steps<Ref> {
  const { vm } = thread;
  const { objects } = vm;
  const { owner } = member;
  const { attributes } = member.info as MemberInfo;
  const object = yield* newReflectionObject(thread, className);
  objects.setRef(object, ReflectedMember.clazz, vm.mirrorOf(owner));
  objects.setInt(object, ReflectedMember.slot, member.index);
  objects.setInt(object, ReflectedMember.modifiers, member.flags & modifiers);
  objects.setRef(object, ReflectedMember.signature, genericSignature(vm, owner, attributes));
  objects.setRef(
    object,
    ReflectedMember.annotations,
    attributeArray(vm, owner, "RuntimeVisibleAnnotations", attributes),
  );
  return object;
}

export function* reflectField(thread: Thread, field: Field): Steps<Ref> {
  const { vm } = thread;
  const type = yield* loadType(thread, field.owner.loader, field.descriptor);
  const object = yield* newMember(thread, "java/lang/reflect/Field", field, Modifiers.field);
  vm.objects.setRef(object, ReflectedField.name, vm.strings.literal(field.name));
  vm.objects.setRef(object, ReflectedField.type, vm.mirrorOf(type));
  vm.objects.setBoolean(object, ReflectedField.trustedFinal, isTrustedFinal(field));
  return object;
}

/** A `Constructor` for `<init>`, and otherwise a `Method`. */
export function* reflectMethod(thread: Thread, method: Method): Steps<Ref> {
  const { vm } = thread;
  const { objects } = vm;
  const { owner, signature } = method;
  const { attributes } = method.info as MemberInfo;
  const parameterTypes: Klass[] = [];
  for (const type of signature.parameters) parameterTypes.push(yield* loadType(thread, owner.loader, type));
  const returnType = yield* loadType(thread, owner.loader, signature.result);
  const exceptionTypes: Klass[] = [];
  for (const index of method.file.indexListAttribute("Exceptions", attributes) ?? [])
    exceptionTypes.push(yield* resolveClass(thread, owner, index));

  const isConstructor = method.name === "<init>";
  const className = isConstructor ? "java/lang/reflect/Constructor" : "java/lang/reflect/Method";
  const object = yield* newMember(thread, className, method, Modifiers.method);
  objects.setRef(object, ReflectedExecutable.parameterTypes, mirrorArray(vm, parameterTypes));
  objects.setRef(object, ReflectedExecutable.exceptionTypes, mirrorArray(vm, exceptionTypes));
  objects.setRef(
    object,
    ReflectedExecutable.parameterAnnotations,
    attributeArray(vm, owner, "RuntimeVisibleParameterAnnotations", attributes),
  );
  if (isConstructor) return object;
  objects.setRef(object, ReflectedMethod.name, vm.strings.literal(method.name));
  objects.setRef(object, ReflectedMethod.returnType, vm.mirrorOf(returnType));
  objects.setRef(object, ReflectedMethod.annotationDefault, attributeArray(vm, owner, "AnnotationDefault", attributes));
  return object;
}

/** An array of the boot class `className`, with what `reflect` makes of each item. */
export function* reflectAll<Item>(
  thread: Thread,
  className: string,
  items: readonly Item[],
  reflect: (thread: Thread, item: Item, index: number) => Steps<Ref>,
): Steps<Ref> {
  const { vm } = thread;
  const array = thread.handle(vm.objects.newArray(vm.bootClass(className), items.length));
  for (let i = 0; i < items.length; i++) {
    const element = yield* reflect(thread, items[i], i);
    vm.objects.setElement(array.ref, i, element);
  }
  return array.ref;
}

const isListed = ({ info, flags }: Field | Method, publicOnly: boolean): boolean =>
  info !== undefined && (!publicOnly || (flags & Acc.PUBLIC) !== 0);

export function* declaredFields(thread: Thread, klass: Klass, publicOnly: boolean): Steps<Ref> {
  yield* linkClass(thread, klass);
  const fields = klass.fields.filter((field) => isListed(field, publicOnly));
  return yield* reflectAll(thread, "java/lang/reflect/Field", fields, reflectField);
}

export function* declaredMethods(thread: Thread, klass: Klass, publicOnly: boolean): Steps<Ref> {
  yield* linkClass(thread, klass);
  const methods = klass.methods.filter((method) => method.name[0] !== "<" && isListed(method, publicOnly));
  return yield* reflectAll(thread, "java/lang/reflect/Method", methods, reflectMethod);
}

export function* declaredConstructors(thread: Thread, klass: Klass, publicOnly: boolean): Steps<Ref> {
  yield* linkClass(thread, klass);
  const constructors = klass.methods.filter((method) => method.name === "<init>" && isListed(method, publicOnly));
  return yield* reflectAll(thread, "java/lang/reflect/Constructor", constructors, reflectMethod);
}
