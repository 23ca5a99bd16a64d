// Finding methods: lookup for resolution (JVMS 5.4.3.3 and 5.4.3.4), and selection at a call (5.4.6).
import { Acc } from "../classfile/access.ts";
import { binaryName, sourceMethodName } from "../classfile/descriptor.ts";
import { describeAncestry, describeKind, describeLoader } from "./descriptions.ts";
import { exception } from "./exceptions.ts";
import type { Klass } from "./klass.ts";
import { Method } from "./method.ts";
import type { Runtime } from "./runtime.ts";

/** Method lookup in a class or an interface, as resolution does it. */
export function lookUpMethod(klass: Klass, name: string, descriptor: string): Method | undefined {
  for (let owner: Klass | undefined = klass; owner !== undefined; owner = owner.superclass) {
    const method = owner.declaredMethod(name, descriptor);
    if (method === undefined) continue;
    // An interface sees only the public instance methods of Object.
    if (owner === klass || !klass.isInterface || (method.flags & (Acc.PUBLIC | Acc.STATIC)) === Acc.PUBLIC)
      return method;
  }
  const candidates = maximallySpecific(klass, name, descriptor);
  return candidates.find((method) => !method.isAbstract) ?? candidates[0];
}

function maximallySpecific(klass: Klass, name: string, descriptor: string): Method[] {
  const found: Method[] = [];
  for (const parent of klass.allInterfaces) {
    const method = parent.declaredMethod(name, descriptor);
    if (method !== undefined && !method.isPrivate && !method.isStatic) found.push(method);
  }
  return found.filter((method) => !found.some((other) => other.owner.allInterfaces.has(method.owner)));
}

/** Whether `method` can override `inherited`, which has its name and descriptor (JVMS 5.4.5). */
export function overrides(method: Method, inherited: Method): boolean {
  if (method === inherited) return true;
  if (method.isPrivate || method.isStatic || inherited.isPrivate || inherited.isStatic) return false;
  if (inherited.flags & (Acc.PUBLIC | Acc.PROTECTED) || method.owner.isSamePackage(inherited.owner)) return true;
  for (
    let between = method.owner.superclass;
    between !== undefined && between !== inherited.owner;
    between = between.superclass
  ) {
    const link = between.declaredMethod(method.name, method.descriptor);
    if (link !== undefined && overrides(method, link) && overrides(link, inherited)) return true;
  }
  return false;
}

/** The method that a call of `resolved` runs on a `receiver`. Where the call must fail, this is a method that throws. */
export function selectMethod(vm: Runtime, receiver: Klass, resolved: Method): Method {
  const { name, descriptor, owner } = resolved;
  if (!receiver.isSubtypeOf(owner)) {
    return failure(
      resolved,
      "IncompatibleClassChangeError",
      `Class ${receiver.binaryName} does not implement the requested interface ${owner.binaryName}`,
    );
  }
  if (resolved.isPrivate) return resolved;
  for (let klass: Klass | undefined = receiver; klass !== undefined; klass = klass.superclass) {
    const method = klass.declaredMethod(name, descriptor);
    if (method === undefined || !overrides(method, resolved)) continue;
    if (owner.isInterface && (method.flags & Acc.PUBLIC) === 0) {
      return failure(
        resolved,
        "IllegalAccessError",
        `'${sourceMethodName(`${receiver.binaryName}.${name}`, descriptor)}'`,
      );
    }
    return method.isAbstract ? missingBody(receiver, resolved, method) : checkLoaders(vm, method, resolved);
  }
  return checkLoaders(vm, selectDefault(receiver, resolved), resolved);
}

/** The method that `invokespecial` runs, when `caller` names `resolved` through the class `named`. */
export function selectSpecial(caller: Klass, named: Klass, resolved: Method): Method {
  if (resolved.name === "<init>" || resolved.isPrivate) return resolved;
  const isSuperCall = !named.isInterface && named !== caller && caller.isSubclassOf(named);
  const start = isSuperCall ? (caller.superclass as Klass) : named;
  let method = lookUpMethod(start, resolved.name, resolved.descriptor) as Method;
  if (method.owner.isInterface && method.owner !== start) method = selectDefault(start, resolved);
  if (method.isStatic)
    return failure(resolved, "IncompatibleClassChangeError", `Expecting non-static method '${method.sourceName}'`);
  return method.isAbstract ? failure(resolved, "AbstractMethodError", `'${method.sourceName}'`) : method;
}

export const declaresDefaults = (face: Klass): boolean =>
  face.file?.methods.some(({ flags }) => (flags & (Acc.ABSTRACT | Acc.STATIC)) === 0) === true;

function selectDefault(receiver: Klass, resolved: Method): Method {
  const bodies = maximallySpecific(receiver, resolved.name, resolved.descriptor).filter((method) => !method.isAbstract);
  if (bodies.length === 1) return bodies[0];
  if (bodies.length === 0) {
    // HotSpot words this differently for a class that inherits any default method.
    if (![...receiver.allInterfaces].some(declaresDefaults)) return missingBody(receiver, resolved, resolved);
    const method = `${receiver.name}.${resolved.name}${resolved.descriptor}`;
    return failure(resolved, "AbstractMethodError", `Method ${method} is abstract`);
  }
  const names = bodies.map(({ owner, name }) => `${owner.name}.${name}`).join(" ");
  return failure(resolved, "IncompatibleClassChangeError", `Conflicting default methods: ${names}`);
}

function missingBody(receiver: Klass, resolved: Method, selected: Method): Method {
  const method = `${resolved.isAbstract ? "abstract " : ""}${sourceMethodName(resolved.name, resolved.descriptor)}`;
  const message =
    `Receiver class ${receiver.binaryName} does not define or inherit an implementation of the resolved method ` +
    `'${method}' of ${describeKind(resolved.owner)} ${resolved.owner.binaryName}.`;
  return failure(
    resolved,
    "AbstractMethodError",
    selected === resolved ? message : `${message} Selected method is 'abstract ${selected.sourceName}'.`,
  );
}

function checkLoaders(vm: Runtime, selected: Method, resolved: Method): Method {
  const violation = constrainOverride(vm, selected, resolved);
  return violation === undefined ? selected : failure(resolved, "LinkageError", violation);
}

/**
 * Imposes the loading constraints between a class's methods and those that they override in a program's other loaders
 * (JVMS 5.4.2). Selection imposes the rest, before any call can rely on them.
 */
export function constrainOverrides(vm: Runtime, klass: Klass): void {
  for (let parent = klass.superclass; parent !== undefined; parent = parent.superclass) {
    if (parent.loader === klass.loader || parent.loader.isTrusted) continue;
    for (const method of klass.methods) {
      const inherited = method.name === "<init>" ? undefined : parent.declaredMethod(method.name, method.descriptor);
      const violation = inherited && overrides(method, inherited) && constrainOverride(vm, method, inherited);
      if (violation) throw exception("LinkageError", violation);
    }
  }
}

/** Returns the message for a violation, if there is one. */
function constrainOverride(vm: Runtime, method: Method, inherited: Method): string | undefined {
  const [own, parent] = [method.owner, inherited.owner];
  const name = vm.constraints.impose(inherited.descriptor, own.loader, parent.loader);
  if (name === undefined) return undefined;
  return (
    `loader constraint violation for class ${own.binaryName}: when selecting overriding method '${method.sourceName}' ` +
    `the class loader ${describeLoader(vm, own.loader)} of the selected method's type ${own.binaryName}, and the class loader ` +
    `${describeLoader(vm, parent.loader)} for its super type ${parent.binaryName} have different Class objects for the type ` +
    `${binaryName(name)} used in the signature (${describeAncestry(vm, own)}; ${describeAncestry(vm, parent)})`
  );
}

function failure(resolved: Method, errorName: string, message: string): Method {
  const method = Method.synthetic(resolved.owner, Acc.PUBLIC, resolved.name, resolved.descriptor);
  method.native = () => {
    throw exception(errorName, message);
  };
  return method;
}
