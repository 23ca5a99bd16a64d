// Resolving references to classes, fields and methods (JVMS 5.4.3). `Klass.resolved` remembers each outcome.
import { Acc } from "../../classfile/access.ts";
import type { ClassFile } from "../../classfile/class-file.ts";
import { type ConstantPool, Tag } from "../../classfile/constant-pool.ts";
import { BasicType, binaryName, letterOf, Signature, sourceMethodName } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { NULL, type Ref } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import { findClassNow, loadClass } from "../classes/class-loading.ts";
import {
  describeAncestry,
  describeKind,
  describeLoader,
  describePlaces,
  quoteMethod,
} from "../classes/descriptions.ts";
import { Field } from "../classes/field.ts";
import { hasBegunInitializing, Klass } from "../classes/klass.ts";
import { Method } from "../classes/method.ts";
import { ThrowableField } from "../library/fields.ts";
import { exception, type JavaException, thrown } from "../objects/exceptions.ts";
import { materialize } from "../objects/throwables.ts";
import type { Runtime } from "../runtime.ts";
import type { Steps, Thread } from "../threads/thread.ts";
import { canAccessClass, canAccessMember, describeModuleBarrier, needsNestHosts } from "./access.ts";
import { needsConstraints } from "./loader-constraints.ts";
import { lookUpMethod } from "./selection.ts";

export const poolOf = (klass: Klass): ConstantPool => (klass.file as ClassFile).pool;

/** A throwable's class and message, which are all that HotSpot keeps of a failed resolution's error and its cause. */
class Remembered {
  private readonly className: string;
  private readonly message: string | undefined;
  /** Only a throwable of a program's own class is kept as the same object. */
  private readonly original: Root;

  constructor(vm: Runtime, { group }: Klass, error: JavaException, defaultMessage?: string) {
    const klass = vm.exceptionClass(error);
    this.className = klass.name;
    this.message = messageOf(vm, error) ?? defaultMessage;
    this.original = klass.loader.isBoot ? 0 : vm.heap.roots.add(error.ref, group?.roots);
  }

  recall(vm: Runtime, cause: Ref = NULL): JavaException {
    return this.original === 0 ? exception(this.className, this.message, cause) : thrown(vm.root(this.original));
  }
}

const messageOf = (vm: Runtime, { ref, message }: JavaException): string | undefined =>
  ref === NULL ? message : vm.strings.optionalText(vm.objects.getRef(ref, ThrowableField.detailMessage));

/** A `LinkageError` from resolving an entry. Each later attempt fails in the same way. */
class Failure {
  private readonly error: Remembered;
  private readonly cause: Remembered | undefined;

  constructor(vm: Runtime, from: Klass, key: number, error: JavaException) {
    const pool = poolOf(from);
    // Any other key is a call site's, and HotSpot keeps no cause for those.
    const isEntry = key < pool.count;
    const cause = error.ref === NULL ? error.cause : vm.objects.getRef(error.ref, ThrowableField.cause);
    this.error = new Remembered(vm, from, error, isEntry ? entryName(pool, key) : undefined);
    this.cause = isEntry && cause !== NULL && cause !== error.ref ? new Remembered(vm, from, thrown(cause)) : undefined;
  }

  *repeat(thread: Thread): Steps<JavaException> {
    const { vm } = thread;
    return this.error.recall(vm, this.cause === undefined ? NULL : yield* materialize(thread, this.cause.recall(vm)));
  }
}

function entryName(pool: ConstantPool, index: number): string {
  const tag = pool.tag(index);
  if (tag === Tag.MethodHandle) return pool.memberName(pool.methodHandle(index).member);
  return tag === Tag.Dynamic ? pool.memberName(index) : pool.text(index);
}

/** Runs `resolve` unless `key` has an outcome. When threads race, the first outcome stands for all. */
export function* resolveOnce<Outcome extends object | Root>(
  thread: Thread,
  from: Klass,
  key: number,
  resolve: () => Steps<Outcome>,
): Steps<Outcome> {
  const { vm } = thread;
  const { resolved } = from;
  if (!resolved.has(key)) {
    try {
      const outcome = yield* resolve();
      if (!resolved.has(key)) resolved.set(key, outcome);
    } catch (error) {
      if (!vm.isException(error, "java/lang/LinkageError")) throw error;
      if (!resolved.has(key)) {
        resolved.set(key, new Failure(vm, from, key, error));
        throw error;
      }
    }
  }
  const outcome = resolved.get(key);
  if (outcome instanceof Failure) throw yield* outcome.repeat(thread);
  return outcome as Outcome;
}

/** The library's own references are known to be sound. */
export const isTrusted = (from: Klass): boolean => from.loader.isBoot;

/** The class that entry `index` names, if resolving it takes no Java code and succeeds. */
export function resolveClassNow(vm: Runtime, from: Klass, index: number): Klass | undefined {
  const known = from.resolved.get(index);
  if (known !== undefined) return known instanceof Klass ? known : undefined;
  const file = from.file as ClassFile;
  const name = file.pool.text(index);
  const klass = name === file.name ? from : findClassNow(vm, from.loader, name);
  if (klass === undefined || !(isTrusted(from) || canAccessClass(from, klass))) return undefined;
  from.resolved.set(index, klass);
  return klass;
}

export function* resolveClass(thread: Thread, from: Klass, index: number): Steps<Klass> {
  return (
    resolveClassNow(thread.vm, from, index) ??
    (yield* resolveOnce(thread, from, index, function* () {
      const klass = yield* loadClass(thread, from.loader, poolOf(from).text(index));
      checkClassAccess(thread.vm, from, klass);
      return klass;
    }))
  );
}

/** Why `from` may not refer to `klass`, if it may not. */
export function classAccessError(vm: Runtime, from: Klass, klass: Klass): JavaException | undefined {
  if (isTrusted(from) || canAccessClass(from, klass)) return undefined;
  const { bottom } = klass;
  return exception(
    "IllegalAccessError",
    bottom.flags & Acc.PUBLIC
      ? describeModuleBarrier(vm, from, bottom)
      : `failed to access class ${bottom.binaryName} from class ${from.binaryName} (${describePlaces(vm, bottom, from)})`,
  );
}

export function checkClassAccess(vm: Runtime, from: Klass, klass: Klass): void {
  const error = classAccessError(vm, from, klass);
  if (error !== undefined) throw error;
}

/** A class that names a host which is missing, or does not list it, is its own host. */
export function* nestHostOf(thread: Thread, klass: Klass): Steps<Klass> {
  if (klass.nestHost !== undefined) return klass.nestHost;
  const index = klass.file !== undefined && klass.file.majorVersion >= 55 ? klass.file.indexAttribute("NestHost") : 0;
  let host = klass;
  try {
    const claimed = index === 0 ? undefined : yield* resolveClass(thread, klass, index);
    const members = claimed === undefined ? [] : nestMemberIndexes(claimed);
    if (claimed?.isSamePackage(klass) && members.some((member) => poolOf(claimed).text(member) === klass.name))
      host = claimed;
    else if (claimed !== undefined) klass.nestHostError = describeStranger(thread.vm, klass, claimed);
  } catch (error) {
    if (
      !thread.vm.isException(error, "java/lang/Throwable") ||
      thread.vm.isException(error, "java/lang/VirtualMachineError")
    )
      throw error;
    const failed = `Nest host resolution of ${klass.binaryName} with host ${poolOf(klass).text(index)} failed`;
    const parts = [failed, thread.vm.exceptionClass(error).binaryName, messageOf(thread.vm, error) ?? []];
    klass.nestHostError = parts.flat().join(": ");
  }
  klass.nestHost ??= host;
  return klass.nestHost;
}

/** The constant-pool entries of the classes that `host` lists as its nest's members. */
export const nestMemberIndexes = ({ file }: Klass): readonly number[] =>
  (file !== undefined && file.majorVersion >= 55 ? file.indexListAttribute("NestMembers") : undefined) ?? [];

function describeStranger(vm: Runtime, klass: Klass, host: Klass): string {
  const [member, nest] = [klass, host].map(
    ({ binaryName, loader }) => `${binaryName} (loader: ${describeLoader(vm, loader)})`,
  );
  let reason = "current type is not listed as a nest member";
  if (!host.isSamePackage(klass)) reason = "types are in different packages";
  else if (host.element !== undefined) reason = "host is not an instance class";
  return `Type ${member} is not a nest member of type ${nest}: ${reason}`;
}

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

/** `use` does what the instruction must with an accessible field, ahead of the loading constraints. */
export function* resolveField(
  thread: Thread,
  from: Klass,
  index: number,
  use: (field: Field, named: Klass) => Steps,
): Steps<Field> {
  const pool = poolOf(from);
  const named = yield* resolveClass(thread, from, pool.first(index));
  const field = lookUpMember(from, index, named) as Field | undefined;
  if (field === undefined) throw exception("NoSuchFieldError", pool.memberName(index));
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
 * Looks a method up and makes the checks of `op`, in HotSpot's order. With no class that it is `from`, access is free.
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

/** How `invokestatic` and `invokespecial`, which accept either kind of class, report that it is not the kind named. */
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

/** Whether it is signature polymorphic (JVMS 2.9.3). */
export function isPolymorphic({ flags, owner }: Method): boolean {
  const nativeVarargs = Acc.NATIVE | Acc.VARARGS;
  return (
    (flags & nativeVarargs) === nativeVarargs &&
    (owner.name === "java/lang/invoke/MethodHandle" || owner.name === "java/lang/invoke/VarHandle")
  );
}

export function findPolymorphic(named: Klass, name: string): Method | undefined {
  if (!named.name.startsWith("java/lang/invoke/")) return undefined;
  for (let klass: Klass | undefined = named; klass !== undefined; klass = klass.superclass) {
    const method = klass.declaredMethod(name);
    if (method !== undefined && isPolymorphic(method)) return method;
  }
  return undefined;
}

/** `invokeBasic` and the `linkTo` methods, which the engines implement. */
export const isIntrinsicLinker = (name: string): boolean => name === "invokeBasic" || name.startsWith("linkTo");

/** The one instance of `invokeBasic` or of a `linkTo` method for all descriptors that pass their arguments alike. */
export function linkerMethod(vm: Runtime, name: string, descriptor: string): Method {
  const { parameterTypes, returnType } = new Signature(descriptor);
  const basic = (type: BasicType): string => {
    if (type === BasicType.reference) return "Ljava/lang/Object;";
    return type === BasicType.void || type === BasicType.long || type === BasicType.float || type === BasicType.double
      ? letterOf(type)
      : "I";
  };
  const erased = `(${parameterTypes.map(basic).join("")})${basic(returnType)}`;
  let method = vm.linkers.get(name + erased);
  if (method === undefined) {
    method = Method.synthetic(
      vm.bootClass("java/lang/invoke/MethodHandle"),
      name === "invokeBasic" ? 0 : Acc.STATIC,
      name,
      erased,
    );
    vm.linkers.set(name + erased, method);
  }
  return method;
}
