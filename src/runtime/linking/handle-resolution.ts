// Resolves a method handle's member as the instruction of its reference kind would be resolved (JVMS 5.4.3.5).
import { namesField, ReferenceKind } from "../../classfile/constant-pool.ts";
import { Op } from "../../classfile/opcodes.ts";
import type { Field } from "../classes/field.ts";
import type { Klass } from "../classes/klass.ts";
import type { Method } from "../classes/method.ts";
import { exception, JavaException } from "../objects/exceptions.ts";
import type { Runtime } from "../runtime.ts";
import type { Steps, Thread } from "../threads/thread.ts";
import { linkClass } from "./initialization.ts";
import { constrainLoaders, noSuchField, resolveMethodIn, wrongKindOfClass } from "./member-resolution.ts";
import { selectSpecial } from "./selection.ts";
import { isIntrinsicLinker, isPolymorphic, linkerMethod } from "./signature-polymorphism.ts";

export interface MemberReference {
  readonly kind: ReferenceKind;
  readonly named: Klass;
  readonly name: string;
  readonly descriptor: string;
}

function instructionFor(kind: ReferenceKind): Op {
  if (kind === ReferenceKind.invokeVirtual) return Op.invokevirtual;
  if (kind === ReferenceKind.invokeInterface) return Op.invokeinterface;
  return kind === ReferenceKind.invokeStatic ? Op.invokestatic : Op.invokespecial;
}

/**
 * Without a `caller`, access is not checked. The result is undefined where the reference names no single member, and
 * the caller then reports the error.
 */
export function* resolveHandleMember(
  thread: Thread,
  caller: Klass | undefined,
  reference: MemberReference,
  isConstrained = true,
): Steps<Field | Method | undefined> {
  const { vm } = thread;
  const { kind, name, descriptor } = reference;
  if (reference.named.isPrimitive || name === "<clinit>") return undefined;
  const named = reference.named.element === undefined ? reference.named : (reference.named.superclass as Klass);
  yield* linkClass(thread, named);

  if (namesField(kind)) {
    // The library checks access to a field itself, and whether the field is static.
    const field = named.findField(name, descriptor);
    if (field === undefined) throw noSuchField(vm, named, name, descriptor);
    if (caller !== undefined && isConstrained) constrainLoaders(vm, caller, named, field);
    return field;
  }
  const op = instructionFor(kind);
  if (op === (named.isInterface ? Op.invokevirtual : Op.invokeinterface)) throw wrongKindOfClass(named);
  const method = yield* resolveMethodIn(thread, caller, op, named, name, descriptor, isConstrained);
  // The other signature-polymorphic methods have no one target: the library links each call of them.
  if (isPolymorphic(method)) return isIntrinsicLinker(name) ? linkerMethod(vm, name, descriptor) : undefined;
  return op === Op.invokespecial ? specialTarget(vm, caller ?? named, named, method) : method;
}

function specialTarget(vm: Runtime, caller: Klass, named: Klass, resolved: Method): Method {
  if (named.isInterface && named !== caller && !caller.interfaces.includes(named)) {
    throw exception(
      "IncompatibleClassChangeError",
      `Interface method reference: '${resolved.sourceName}', ${vm.library.release.errors.notDirectInterface} ${caller.binaryName}`,
    );
  }
  const method = selectSpecial(caller, named, resolved);
  if (method instanceof JavaException) throw method;
  return method;
}
