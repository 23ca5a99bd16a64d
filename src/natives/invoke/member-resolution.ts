// Resolves a `MemberName` as the instruction of its reference kind would be resolved (JVMS 5.4.3.5).
import { ReferenceKind } from "../../classfile/constant-pool.ts";
import { Op } from "../../classfile/opcodes.ts";
import { NULL, type Ref } from "../../heap/layout.ts";
import { isIntrinsicLinker, linkerMethod } from "../../runtime/dynamic-linking.ts";
import { exception, JavaException } from "../../runtime/exceptions.ts";
import { linkClass } from "../../runtime/initialization.ts";
import type { Klass } from "../../runtime/klass.ts";
import type { Method } from "../../runtime/method.ts";
import { invokeError } from "../../runtime/quickening.ts";
import {
  checkMemberAccess,
  constrainLoaders,
  findMethod,
  isPolymorphic,
  noSuchMethod,
  wrongKindOfClass,
} from "../../runtime/resolution.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { selectSpecial } from "../../runtime/selection.ts";
import type { Handle, Steps, Thread } from "../../runtime/thread.ts";
import { linkToField, linkToMethod, memberOf, referenceKindOf } from "./member-names.ts";

/** `Lookup.UNCONDITIONAL`: the public lookup, whose class is only a stand-in and so takes on no loading constraints. */
const UNCONDITIONAL = 0x20;

/** The descriptor of a `MemberName`'s type, which is a `MethodType`, a `Class` or a descriptor already. */
function descriptorOf(vm: Runtime, type: Ref): string {
  const { objects } = vm;
  const klass = vm.klassOf(type);
  if (klass === vm.classClass) return vm.klassOfMirror(type).descriptor;
  if (klass.name === "java/lang/String") return vm.strings.text(type);
  let parameters = "";
  for (const mirror of objects.ints(objects.getRef(type, "ptypes")))
    parameters += vm.klassOfMirror(mirror as Ref).descriptor;
  return `(${parameters})${vm.klassOfMirror(objects.getRef(type, "rtype")).descriptor}`;
}

function instructionFor(kind: ReferenceKind): Op {
  if (kind === ReferenceKind.invokeVirtual) return Op.invokevirtual;
  if (kind === ReferenceKind.invokeInterface) return Op.invokeinterface;
  return kind === ReferenceKind.invokeStatic ? Op.invokestatic : Op.invokespecial;
}

function resolveMethod(vm: Runtime, op: Op, named: Klass, name: string, descriptor: string): Method {
  if (op === (named.isInterface ? Op.invokevirtual : Op.invokeinterface)) throw wrongKindOfClass(named);
  const method = findMethod(named, name, descriptor);
  if (method === undefined) throw noSuchMethod(named, name, descriptor);
  if (isPolymorphic(method) && isIntrinsicLinker(name)) return linkerMethod(vm, name, descriptor);
  // The other signature-polymorphic methods have no one target: the library links each call of them.
  if (isPolymorphic(method) || name === "<clinit>") throw exception("NoSuchMethodError", "method resolution failed");
  return method;
}

function specialTarget(thread: Thread, caller: Klass, named: Klass, resolved: Method): Method {
  if (named.isInterface && named !== caller && !caller.interfaces.includes(named)) {
    throw exception(
      "IncompatibleClassChangeError",
      `Interface method reference: '${resolved.sourceName}', is in an indirect superinterface of ${caller.binaryName}`,
    );
  }
  const method = selectSpecial(caller, named, resolved);
  // A call that must fail selects a method that only throws. For a handle, it is the lookup that fails.
  if (method.info === undefined) method.native?.(thread);
  return method;
}

function* link(thread: Thread, memberName: Handle, caller: Klass | undefined, isConstrained: boolean): Steps {
  const { vm } = thread;
  const { objects } = vm;
  const kind = referenceKindOf(vm, memberName.ref);
  const isField = kind <= ReferenceKind.putStatic;
  const name = vm.strings.text(objects.getRef(memberName.ref, "name"));
  const descriptor = descriptorOf(vm, objects.getRef(memberName.ref, "type"));
  let named = vm.klassOfMirror(objects.getRef(memberName.ref, "clazz"));
  if (named.isPrimitive)
    throw isField
      ? exception("NoSuchFieldError", "field resolution failed")
      : exception("NoSuchMethodError", "method resolution failed");
  if (named.element !== undefined) named = named.superclass as Klass;
  yield* linkClass(thread, named);

  if (isField) {
    // The library checks access to a field itself, and whether it is static.
    const field = named.findField(name, descriptor);
    if (field === undefined) throw exception("NoSuchFieldError", name);
    if (caller !== undefined && isConstrained) constrainLoaders(vm, caller, field);
    linkToField(vm, memberName.ref, field, kind >= ReferenceKind.putField);
    return;
  }
  const op = instructionFor(kind);
  let method = resolveMethod(vm, op, named, name, descriptor);
  if (caller !== undefined && method.info !== undefined) {
    yield* checkMemberAccess(thread, caller, named, method);
    if (isConstrained) constrainLoaders(vm, caller, method);
  }
  const error = invokeError(op, method);
  if (error !== undefined) throw error;
  if (op === Op.invokespecial && method.info !== undefined)
    method = specialTarget(thread, caller ?? named, named, method);
  linkToMethod(vm, memberName.ref, method, named, op === Op.invokespecial);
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
