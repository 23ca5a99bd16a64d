// Resolving references to classes, fields and methods (JVMS 5.4.3). `Klass.resolved` remembers each outcome.
import { Acc } from "../classfile/access.ts";
import type { ClassFile } from "../classfile/class-file.ts";
import { type ConstantPool, Tag } from "../classfile/constant-pool.ts";
import { binaryName, sourceMethodName } from "../classfile/descriptor.ts";
import { NULL } from "../heap/layout.ts";
import type { Root } from "../heap/spaces.ts";
import { canAccessClass, canAccessMember, describeModuleBarrier, needsNestHosts } from "./access.ts";
import { findClassNow, loadClass } from "./class-loading.ts";
import { describeAncestry, describeLoader, describePlaces } from "./descriptions.ts";
import { exception, type JavaException, thrown } from "./exceptions.ts";
import { Field } from "./field.ts";
import { Klass } from "./klass.ts";
import { Method } from "./method.ts";
import type { Runtime } from "./runtime.ts";
import { lookUpMethod } from "./selection.ts";
import type { Steps, Thread } from "./thread.ts";

export const poolOf = (klass: Klass): ConstantPool => (klass.file as ClassFile).pool;

/** A `LinkageError` from resolving an entry. Each later attempt fails in the same way. */
export class Failure {
  private readonly className: string;
  private readonly message: string | undefined;
  private readonly cause: Root;
  /** Only an error of a program's own class is thrown again as the same object. */
  private readonly original: Root;

  constructor(vm: Runtime, { group }: Klass, error: JavaException) {
    const { ref } = error;
    const klass = vm.exceptionClass(error);
    const cause = ref === NULL ? error.cause : vm.objects.getRef(ref, "cause");
    this.className = klass.name;
    this.message = ref === NULL ? error.message : vm.strings.optionalText(vm.objects.getRef(ref, "detailMessage"));
    this.cause = vm.heap.roots.add(cause === ref ? NULL : cause, group?.roots);
    this.original = klass.loader.isBoot ? 0 : vm.heap.roots.add(ref, group?.roots);
  }

  repeat(vm: Runtime): JavaException {
    return this.original === 0
      ? exception(this.className, this.message, vm.root(this.cause))
      : thrown(vm.root(this.original));
  }
}

/** Runs `resolve` unless `key` has an outcome. When threads race, the first outcome stands for all. */
export function* resolveOnce<Outcome extends object | number>(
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
        resolved.set(key, new Failure(vm, from, error));
        throw error;
      }
    }
  }
  const outcome = resolved.get(key);
  if (outcome instanceof Failure) throw outcome.repeat(vm);
  return outcome as Outcome;
}

/** The library's own references are known to be sound. */
const isTrusted = (from: Klass): boolean => from.loader.isBoot;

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

export function checkClassAccess(vm: Runtime, from: Klass, klass: Klass): void {
  if (isTrusted(from) || canAccessClass(from, klass)) return;
  const { bottom } = klass;
  if (bottom.flags & Acc.PUBLIC) throw exception("IllegalAccessError", describeModuleBarrier(vm, from, bottom));
  throw exception(
    "IllegalAccessError",
    `failed to access class ${bottom.binaryName} from class ${from.binaryName} (${describePlaces(vm, bottom, from)})`,
  );
}

/** A class that names a host which is missing, or does not list it, is its own host. */
export function* nestHostOf(thread: Thread, klass: Klass): Steps<Klass> {
  if (klass.nestHost !== undefined) return klass.nestHost;
  const index =
    klass.file !== undefined && klass.file.majorVersion >= 55 && !klass.isHidden
      ? klass.file.indexAttribute("NestHost")
      : 0;
  let host = klass;
  try {
    const claimed = index === 0 ? undefined : yield* resolveClass(thread, klass, index);
    const members = claimed?.file?.indexListAttribute("NestMembers") ?? [];
    if (claimed?.isSamePackage(klass) && members.some((member) => poolOf(claimed).text(member) === klass.name))
      host = claimed;
    else if (claimed !== undefined) klass.nestHostError = describeStranger(thread.vm, klass, claimed);
  } catch (error) {
    if (
      !thread.vm.isException(error, "java/lang/Throwable") ||
      thread.vm.isException(error, "java/lang/VirtualMachineError")
    )
      throw error;
  }
  klass.nestHost ??= host;
  return klass.nestHost;
}

function describeStranger(vm: Runtime, klass: Klass, host: Klass): string {
  const [member, nest] = [klass, host].map(
    ({ binaryName, loader }) => `${binaryName} (loader: ${describeLoader(vm, loader)})`,
  );
  const reason = host.isSamePackage(klass)
    ? "current type is not listed as a nest member"
    : "types are in different packages";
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
    if (vm.constraints.impose(member.descriptor, from.loader, member.owner.loader) !== undefined) return undefined;
  }
  from.resolved.set(index, member);
  return member;
}

/** A signature-polymorphic method resolves to its one declaration, whatever the descriptor. */
export function* resolveMember(
  thread: Thread,
  from: Klass,
  index: number,
  isDirectCall = false,
): Steps<Field | Method> {
  const known = resolveMemberNow(thread.vm, from, index);
  if (known !== undefined) return known;
  const pool = poolOf(from);
  const named = yield* resolveClass(thread, from, pool.first(index));
  if (isWrongKindOfClass(from, index, named))
    throw isDirectCall
      ? wrongKindOfEntry(named, pool.memberName(index), pool.memberDescriptor(index))
      : wrongKindOfClass(named);
  const member = lookUpMember(from, index, named);
  if (member === undefined) {
    const name = pool.memberName(index);
    if (pool.tag(index) === Tag.Fieldref) throw exception("NoSuchFieldError", name);
    throw noSuchMethod(named, name, pool.memberDescriptor(index));
  }
  if (!isTrusted(from)) {
    yield* checkMemberAccess(thread, from, named, member);
    constrainLoaders(thread.vm, from, member);
  }
  from.resolved.set(index, member);
  return member;
}

const describeMember = (member: Field | Method): string =>
  member instanceof Field ? `field ${member.owner.binaryName}.${member.name}` : `method '${member.sourceName}'`;

export function* checkMemberAccess(thread: Thread, from: Klass, named: Klass, member: Field | Method): Steps {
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
export function constrainLoaders(vm: Runtime, from: Klass, member: Field | Method): void {
  const { owner } = member;
  const name = vm.constraints.impose(member.descriptor, from.loader, owner.loader);
  if (name === undefined) return;
  const type = binaryName(name);
  const [subject, kind, conflict] =
    member instanceof Field
      ? [`field "${member.name}" of type ${type},`, "field", `type ${type}`]
      : [describeMember(member), "method", `the type ${type} used in the signature`];
  throw exception(
    "LinkageError",
    `loader constraint violation: when resolving ${subject} the class loader ${describeLoader(vm, from.loader)} of the current class, ` +
      `${from.name}, and the class loader ${describeLoader(vm, owner.loader)} for the ${kind}'s defining class, ` +
      `${owner.name}, have different Class objects for ${conflict} (${describeAncestry(vm, from)}; ${describeAncestry(vm, owner)})`,
  );
}

/** How `invokestatic` and `invokespecial`, which accept either kind of class, report that it is not the kind named. */
function wrongKindOfEntry(named: Klass, name: string, descriptor: string): JavaException {
  const method = sourceMethodName(`${named.binaryName}.${name}`, descriptor);
  const tag = named.isInterface ? "InterfaceMethodref" : "Methodref";
  return exception("IncompatibleClassChangeError", `Method '${method}' must be ${tag} constant`);
}

export function wrongKindOfClass(named: Klass): JavaException {
  const [found, expected] = named.isInterface ? ["interface", "class"] : ["class", "interface"];
  return exception("IncompatibleClassChangeError", `Found ${found} ${named.binaryName}, but ${expected} was expected`);
}

export function noSuchMethod(named: Klass, name: string, descriptor: string): JavaException {
  const isInherited = name === "<init>" && lookUpMethod(named, name, descriptor) !== undefined;
  const message = isInherited
    ? `${named.binaryName}: method '${sourceMethodName(name, descriptor)}' not found`
    : `'${sourceMethodName(`${named.binaryName}.${name}`, descriptor)}'`;
  return exception("NoSuchMethodError", message);
}

function isWrongKindOfClass(from: Klass, index: number, named: Klass): boolean {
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
export function findMethod(named: Klass, name: string, descriptor: string): Method | undefined {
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
