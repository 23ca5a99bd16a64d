// Resolves references to fields and methods (JVMS 5.4.3.2 to 5.4.3.4). `resolveMemberNow` is the quick way, which gives
// up at anything unusual. The generators make every check in HotSpot's order, and word its errors.
import { Acc } from "../../classfile/access.ts";
import { Tag } from "../../classfile/constant-pool.ts";
import { binaryName, sourceMethodName } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import {
  describeAncestry,
  describeKind,
  describeLoader,
  describePlaces,
  quoteMethod,
} from "../classes/descriptions.ts";
import { Field } from "../classes/field.ts";
import { hasBegunInitializing, type Klass } from "../classes/klass.ts";
import { Method } from "../classes/method.ts";
import { exception, type JavaException } from "../objects/exceptions.ts";
import type { Runtime } from "../runtime.ts";
import type { Steps, Thread } from "../threads/thread.ts";
import { canAccessMember, needsNestHosts } from "./access.ts";
import { isTrusted, resolveClass, resolveClassNow } from "./class-resolution.ts";
import { needsConstraints } from "./loader-constraints.ts";
import { nestHostOf } from "./nests.ts";
import { poolOf } from "./outcomes.ts";
import { lookUpMethod } from "./selection.ts";
import { findPolymorphic, isIntrinsicLinker, isPolymorphic, linkerMethod } from "./signature-polymorphism.ts";

/** The field or method that entry `index` names, if resolving it takes no Java code and succeeds. */
export function resolveMemberNow(vm: Runtime, from: Klass, index: number): Field | Method | undefined {
  const known = from.resolved.get(index);
  if (known !== undefined) return known instanceof Field || known instanceof Method ? known : undefined;
  const named = resolveClassNow(vm, from, poolOf(from).first(index));
  const member = named && lookUpMember(from, index, named);
  if (named === undefined || member === undefined || isWrongKindOfClass(from, index, named)) return undefined;
  if (!isTrusted(from)) {
    if (needsNestHosts(from, member) && (from.nestHost === undefined || member.owner.nestHost === undefined))
      return undefined;
    if (!canAccessMember(from, named, member)) return undefined;
    if (awaitsInitialization(from, member)) return undefined;
    if (vm.constraints.impose(member.descriptor, from.loader, member.owner.loader) !== undefined) return undefined;
  }
  from.resolved.set(index, member);
  return member;
}

/** HotSpot initializes a static field's class before it imposes the field's constraints, which decides where one fails. */
const awaitsInitialization = (from: Klass, member: Field | Method): boolean =>
  member instanceof Field &&
  member.isStatic &&
  !hasBegunInitializing(member.owner.state) &&
  member.owner.loader !== from.loader &&
  needsConstraints(member.descriptor);

/**
 * Resolves the field of entry `index`. `use` makes the instruction's own checks, between the access check and the
 * loading constraints.
 */
export function* resolveField(
  thread: Thread,
  from: Klass,
  index: number,
  use: (field: Field, named: Klass) => Steps,
): Steps<Field> {
  const pool = poolOf(from);
  const named = yield* resolveClass(thread, from, pool.first(index));
  const field = lookUpMember(from, index, named) as Field | undefined;
  if (field === undefined) throw noSuchField(thread.vm, named, pool.memberName(index), pool.memberDescriptor(index));
  if (!isTrusted(from)) yield* checkMemberAccess(thread, from, named, field);
  yield* use(field, named);
  if (!isTrusted(from)) constrainLoaders(thread.vm, from, named, field);
  from.resolved.set(index, field);
  return field;
}

/** The method that entry `index` names, if `op` may call it. */
export function* resolveMethod(thread: Thread, from: Klass, index: number, op: Op): Steps<Method> {
  const pool = poolOf(from);
  const [name, descriptor] = [pool.memberName(index), pool.memberDescriptor(index)];
  const named = yield* resolveClass(thread, from, pool.first(index));
  if (isWrongKindOfClass(from, index, named))
    throw op === Op.invokestatic || op === Op.invokespecial
      ? wrongKindOfEntry(named, name, descriptor)
      : wrongKindOfClass(named);
  const method = yield* resolveMethodIn(thread, isTrusted(from) ? undefined : from, op, named, name, descriptor);
  from.resolved.set(index, method);
  return method;
}

/**
 * Looks a method up and makes the checks of `op`, in HotSpot's order. Without `from`, access is not checked.
 * A signature-polymorphic method resolves to its one declaration, whatever the descriptor.
 */
export function* resolveMethodIn(
  thread: Thread,
  from: Klass | undefined,
  op: Op,
  named: Klass,
  name: string,
  descriptor: string,
  isConstrained = true,
): Steps<Method> {
  const { vm } = thread;
  const method = lookUpMethod(named, name, descriptor) ?? findPolymorphic(named, name);
  if (method === undefined) throw noSuchMethod(named, name, descriptor);
  const isLinker = isPolymorphic(method) && isIntrinsicLinker(name);
  if (op === Op.invokestatic && isPolymorphic(method) && !isLinker) throw noSuchMethod(named, name, descriptor);
  if (from !== undefined) {
    yield* checkMemberAccess(thread, from, named, isLinker ? linkerMethod(vm, name, descriptor) : method);
    if (isConstrained) constrainLoaders(vm, from, named, method);
  }
  if (name === "<init>" && method.owner !== named) throw noSuchMethod(named, name, descriptor);
  const error = invokeError(op, method);
  if (error !== undefined) throw error;
  return method;
}

/** Why `op` may not call the resolved `method`, if it may not. */
export function invokeError(op: Op, method: Method): JavaException | undefined {
  if (method.isStatic === (op === Op.invokestatic)) return undefined;
  const instance = method.owner.isInterface ? "Expected instance not static" : "Expecting non-static";
  return exception(
    "IncompatibleClassChangeError",
    `${op === Op.invokestatic ? "Expected static" : instance} method '${method.sourceName}'`,
  );
}

const describeMember = (member: Field | Method): string =>
  member instanceof Field ? `field ${member.owner.binaryName}.${member.name}` : `method '${member.sourceName}'`;

function* checkMemberAccess(thread: Thread, from: Klass, named: Klass, member: Field | Method): Steps {
  const { owner, flags } = member;
  if (needsNestHosts(from, member)) for (const klass of [from, owner]) yield* nestHostOf(thread, klass);
  if (canAccessMember(from, named, member)) return;
  const modifiers = `${flags & Acc.ABSTRACT ? "abstract " : ""}${flags & Acc.PROTECTED ? "protected " : ""}${flags & Acc.PRIVATE ? "private " : ""}`;
  const nestErrors = flags & Acc.PRIVATE ? [from, owner].flatMap(({ nestHostError }) => nestHostError ?? []) : [];
  const nests = nestErrors.length === 0 ? "" : `, (${nestErrors.join(", ")})`;
  throw exception(
    "IllegalAccessError",
    `class ${from.binaryName} tried to access ${modifiers}${describeMember(member)} (${describePlaces(thread.vm, from, owner)})${nests}`,
  );
}

/** Imposes the loading constraints of the member's descriptor. */
export function constrainLoaders(vm: Runtime, from: Klass, named: Klass, member: Field | Method): void {
  const { owner, name, descriptor } = member;
  const type = vm.constraints.impose(descriptor, from.loader, owner.loader);
  if (type === undefined) return;
  const current = `the class loader ${describeLoader(vm, from.loader)} of the current class`;
  const defining = `the class loader ${describeLoader(vm, owner.loader)}`;
  const violation =
    member instanceof Field
      ? `field "${name}" of type ${binaryName(type)}, ${current}, ${from.binaryName}, and ${defining} for the field's defining ` +
        `${describeKind(owner)}, ${owner.binaryName}, have different Class objects for type ${binaryName(type)}`
      : `${named.isInterface ? "interface " : ""}method ${quoteMethod(named, name, descriptor)} ${current}, ${from.name}, and ${defining} ` +
        `for the method's defining class, ${owner.name}, have different Class objects for the type ${type} used in the signature`;
  throw exception(
    "LinkageError",
    `loader constraint violation: when resolving ${violation} (${describeAncestry(vm, from)}; ${describeAncestry(vm, owner)})`,
  );
}

/**
 * How `invokestatic` and `invokespecial`, which accept either kind of class, report an entry whose tag does not match
 * its class.
 */
function wrongKindOfEntry(named: Klass, name: string, descriptor: string): JavaException {
  const tag = named.isInterface ? "InterfaceMethodref" : "Methodref";
  return exception(
    "IncompatibleClassChangeError",
    `Method ${quoteMethod(named, name, descriptor)} must be ${tag} constant`,
  );
}

export function wrongKindOfClass(named: Klass): JavaException {
  const [found, expected] = named.isInterface ? ["interface", "class"] : ["class", "interface"];
  return exception("IncompatibleClassChangeError", `Found ${found} ${named.binaryName}, but ${expected} was expected`);
}

export const noSuchField = (vm: Runtime, named: Klass, name: string, descriptor: string): JavaException =>
  exception("NoSuchFieldError", vm.library.release.errors.noSuchField(named, name, descriptor));

export function noSuchMethod(named: Klass, name: string, descriptor: string): JavaException {
  const isInherited = name === "<init>" && lookUpMethod(named, name, descriptor) !== undefined;
  const message = isInherited
    ? `${named.binaryName}: method '${sourceMethodName(name, descriptor)}' not found`
    : quoteMethod(named, name, descriptor);
  return exception("NoSuchMethodError", message);
}

export function isWrongKindOfClass(from: Klass, index: number, named: Klass): boolean {
  const tag = poolOf(from).tag(index);
  return tag !== Tag.Fieldref && named.isInterface !== (tag === Tag.InterfaceMethodref);
}

function lookUpMember(from: Klass, index: number, named: Klass): Field | Method | undefined {
  const pool = poolOf(from);
  const name = pool.memberName(index);
  const descriptor = pool.memberDescriptor(index);
  return pool.tag(index) === Tag.Fieldref ? named.findField(name, descriptor) : findMethod(named, name, descriptor);
}

/** The method that a reference through the class `named` resolves to. */
function findMethod(named: Klass, name: string, descriptor: string): Method | undefined {
  if (name === "<init>") return named.declaredMethod(name, descriptor);
  return lookUpMethod(named, name, descriptor) ?? findPolymorphic(named, name);
}
