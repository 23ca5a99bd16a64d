// Resolves a `MemberName` for the library.
import { namesField, ReferenceKind } from "../../../classfile/constant-pool.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import { Field } from "../../../runtime/classes/field.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { MemberNameField } from "../../../runtime/library/fields.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { resolveHandleMember } from "../../../runtime/linking/handle-resolution.ts";
import { exception, JavaException } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Handle, Steps, Thread } from "../../../runtime/threads/thread.ts";
import { linkToField, linkToMethod, memberOf, referenceKindOf } from "./member-names.ts";

export const MethodTypeField = instanceFields("java/lang/invoke/MethodType", {
  rtype: "reference",
  ptypes: "reference",
});

/** `Lookup.UNCONDITIONAL`: the public lookup, whose class is only a stand-in and so takes on no loading constraints. */
const UNCONDITIONAL = 0x20;

/** The descriptor of a `MemberName`'s type, which is a `MethodType`, a `Class` or a descriptor already. */
function descriptorOf(vm: Runtime, type: Ref): string {
  const { objects } = vm;
  const klass = vm.klassOf(type);
  if (klass === vm.classClass) return vm.klassOfMirror(type).descriptor;
  if (klass.name === "java/lang/String") return vm.strings.text(type);
  let parameters = "";
  for (const mirror of objects.ints(objects.getRef(type, MethodTypeField.ptypes)))
    parameters += vm.klassOfMirror(mirror as Ref).descriptor;
  return `(${parameters})${vm.klassOfMirror(objects.getRef(type, MethodTypeField.rtype)).descriptor}`;
}

function* link(thread: Thread, memberName: Handle, caller: Klass | undefined, isConstrained: boolean): Steps {
  const { vm } = thread;
  const { objects } = vm;
  const kind = referenceKindOf(vm, memberName.ref);
  const name = vm.strings.text(objects.getRef(memberName.ref, MemberNameField.name));
  const descriptor = descriptorOf(vm, objects.getRef(memberName.ref, MemberNameField.type));
  const named = vm.klassOfMirror(objects.getRef(memberName.ref, MemberNameField.clazz));
  const member = yield* resolveHandleMember(thread, caller, { kind, named, name, descriptor }, isConstrained);
  if (member === undefined) {
    throw namesField(kind)
      ? exception("NoSuchFieldError", "field resolution failed")
      : exception("NoSuchMethodError", "method resolution failed");
  }
  if (member instanceof Field) linkToField(vm, memberName.ref, member, kind >= ReferenceKind.putField);
  else linkToMethod(vm, memberName.ref, member, named, kind === ReferenceKind.invokeSpecial);
}

/** With `isSpeculative`, a failure gives null. A null `caller` is trusted. */
export function* resolve(
  thread: Thread,
  memberName: Ref,
  caller: Ref,
  lookupMode: number,
  isSpeculative: boolean,
): Steps<Ref> {
  const { vm } = thread;
  if (memberOf(vm, memberName) !== undefined) return memberName;
  const handle = thread.handle(memberName);
  try {
    yield* link(
      thread,
      handle,
      caller === NULL ? undefined : vm.klassOfMirror(caller),
      (lookupMode & UNCONDITIONAL) === 0,
    );
    return handle.ref;
  } catch (error) {
    if (isSpeculative && error instanceof JavaException) return NULL;
    throw error;
  }
}
