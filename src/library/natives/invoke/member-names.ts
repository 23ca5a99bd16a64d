// `java.lang.invoke.MemberName`, the library's name for a field or method. The VM links one to its member through two
// injected fields: `vmtarget` is a method's record or a field's class's, and `vmindex` is a field's index in that class.
import { ReferenceKind } from "../../../classfile/constant-pool.ts";
import { type KlassRecord, type MethodRecord, NULL, type Ref } from "../../../heap/layout.ts";
import { Field } from "../../../runtime/classes/field.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { Hint, type Method } from "../../../runtime/classes/method.ts";
import { MemberNameField } from "../../../runtime/library/fields.ts";
import type { InstanceField } from "../../../runtime/library/members.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { isTrustedFinal, Modifiers } from "../reflect/members.ts";

/** What a `MemberName`'s flags hold above the access flags. */
export enum MemberFlag {
  method = 0x10000,
  constructor = 0x20000,
  field = 0x40000,
  callerSensitive = 0x100000,
  trustedFinal = 0x200000,
  hidden = 0x400000,
  referenceKindShift = 24,
}

export const referenceKindOf = (vm: Runtime, memberName: Ref): ReferenceKind =>
  (vm.objects.getInt(memberName, MemberNameField.flags) >> MemberFlag.referenceKindShift) & 0xf;

/** The member that a `MemberName` is linked to, if it is. */
export function memberOf(vm: Runtime, memberName: Ref): Field | Method | undefined {
  const { objects } = vm;
  const target = objects.getInt(memberName, MemberNameField.vmtarget);
  if (target === 0) return undefined;
  if ((objects.getInt(memberName, MemberNameField.flags) & MemberFlag.field) === 0)
    return vm.methodAt(target as MethodRecord);
  return vm.klassAt(target as KlassRecord).fields[objects.getInt(memberName, MemberNameField.vmindex)];
}

export function linkToField(vm: Runtime, memberName: Ref, field: Field, isSetter: boolean): void {
  const { objects } = vm;
  const getter = field.isStatic ? ReferenceKind.getStatic : ReferenceKind.getField;
  const setter = field.isStatic ? ReferenceKind.putStatic : ReferenceKind.putField;
  const flags =
    (field.flags & Modifiers.field) | MemberFlag.field | (isTrustedFinal(field) ? MemberFlag.trustedFinal : 0);
  objects.setInt(
    memberName,
    MemberNameField.flags,
    flags | ((isSetter ? setter : getter) << MemberFlag.referenceKindShift),
  );
  objects.setRef(memberName, MemberNameField.clazz, vm.mirrorOf(field.owner));
  objects.setInt(memberName, MemberNameField.vmtarget, field.owner.address);
  objects.setInt(memberName, MemberNameField.vmindex, field.index);
}

export const methodFlags = (method: Method): number =>
  (method.flags & Modifiers.method) |
  (method.name === "<init>" ? MemberFlag.constructor : MemberFlag.method) |
  (method.has(Hint.callerSensitive) ? MemberFlag.callerSensitive : 0);

/**
 * Links a `MemberName` to a method, with the cheapest kind of call that reaches it through the class `named`.
 * With `isSpecial`, calls do not dispatch. The library asks for the name and type later, if it lacks them.
 */
export function linkToMethod(
  vm: Runtime,
  memberName: Ref,
  method: Method,
  named: Klass = method.owner,
  isSpecial = false,
): void {
  const { objects } = vm;
  const { owner } = method;
  let kind = owner.isInterface && named.isInterface ? ReferenceKind.invokeInterface : ReferenceKind.invokeVirtual;
  if (method.isStatic) kind = ReferenceKind.invokeStatic;
  else if (isSpecial || method.isFinal) kind = ReferenceKind.invokeSpecial;
  objects.setInt(memberName, MemberNameField.flags, methodFlags(method) | (kind << MemberFlag.referenceKindShift));
  // The library expects a virtual call to name a class, even for a method that the class inherits from an interface.
  objects.setRef(
    memberName,
    MemberNameField.clazz,
    vm.mirrorOf(kind === ReferenceKind.invokeVirtual && owner.isInterface ? named : owner),
  );
  objects.setInt(memberName, MemberNameField.vmtarget, vm.recordOf(method));
}

/** Fills in whichever of the class, name and type a linked `MemberName` lacks. */
export function expand(vm: Runtime, memberName: Ref): void {
  const { objects, strings } = vm;
  const member = memberOf(vm, memberName);
  if (member === undefined) throw exception("InternalError", "nothing to expand");
  const lacks = (field: InstanceField<"reference">): boolean => objects.getRef(memberName, field) === NULL;
  if (lacks(MemberNameField.clazz)) objects.setRef(memberName, MemberNameField.clazz, vm.mirrorOf(member.owner));
  if (lacks(MemberNameField.name)) objects.setRef(memberName, MemberNameField.name, strings.literal(member.name));
  if (lacks(MemberNameField.type)) objects.setRef(memberName, MemberNameField.type, strings.create(member.descriptor));
}

/** The field that a `MemberName` must be linked to. */
export function linkedField(vm: Runtime, memberName: Ref, isStatic: boolean): Field {
  const member = memberOf(vm, memberName);
  if (member instanceof Field && member.isStatic === isStatic) return member;
  throw exception(
    "InternalError",
    member === undefined ? "mname not resolved" : `${isStatic ? "static" : "non-static"} field required`,
  );
}
