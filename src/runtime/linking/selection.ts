// Finding methods: lookup for resolution (JVMS 5.4.3.3 and 5.4.3.4), and selection at a call (5.4.6).
import { Acc } from "../../classfile/access.ts";
import { binaryName } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { describeAncestry, describeLoader, quoteMethod } from "../classes/descriptions.ts";
import type { Klass } from "../classes/klass.ts";
import { Method } from "../classes/method.ts";
import { exception, type JavaException } from "../objects/exceptions.ts";
import type { Runtime } from "../runtime.ts";
import type { Thread } from "../threads/thread.ts";
import { missingBody, notPublic, routeOf } from "./selection-errors.ts";

/** Method lookup in a class or an interface, as resolution does it. */
export function lookUpMethod(klass: Klass, name: string, descriptor: string): Method | undefined {
  for (let owner: Klass | undefined = klass; owner !== undefined; owner = owner.superclass) {
    const method = owner.declaredMethod(name, descriptor);
    if (method === undefined) continue;
    // An interface sees only the public instance methods of Object.
    if (owner === klass || !klass.isInterface || (method.flags & (Acc.PUBLIC | Acc.STATIC)) === Acc.PUBLIC)
      return method;
  }
  const declared = declarations(klass.allInterfaces, name, descriptor);
  if (declared.length < 2) return declared[0];
  const bodies = specificBodies(declared);
  if (bodies.length === 1) return bodies[0];
  // The specification allows any of the interfaces' methods.
  // HotSpot's choice shows in messages and in what a method handle reveals.
  return declarations(inheritedInterfaces(klass), name, descriptor).find(({ isAbstract }) => isAbstract) ?? bodies[0];
}

/** `allInterfaces` in the order of HotSpot's searches: the superclass's, then the indirect ones, then the direct ones. */
export function inheritedInterfaces(klass: Klass): Klass[] {
  const [found, visited] = [new Set<Klass>(), new Set<Klass>()];
  const visit = (type: Klass | undefined): void => {
    if (type === undefined || visited.has(type)) return;
    visited.add(type);
    for (const parent of [type.superclass, ...type.interfaces]) visit(parent);
    for (const direct of type.interfaces) found.add(direct);
  };
  visit(klass);
  return [...found];
}

function declarations(interfaces: Iterable<Klass>, name: string, descriptor: string): Method[] {
  const found: Method[] = [];
  for (const parent of interfaces) {
    const method = parent.declaredMethod(name, descriptor);
    if (method !== undefined && !method.isPrivate && !method.isStatic) found.push(method);
  }
  return found;
}

/** The maximally specific methods that are not abstract. */
const specificBodies = (declared: readonly Method[]): Method[] =>
  declared.filter(
    (method) => !method.isAbstract && !declared.some((other) => other.owner.allInterfaces.has(method.owner)),
  );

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

/** The method that `receiver` declares or inherits for `resolved`. None if no default method, or several, would apply. */
export function implementationOf(receiver: Klass, resolved: Method): Method | undefined {
  const { name, descriptor } = resolved;
  for (let klass: Klass | undefined = receiver; klass !== undefined; klass = klass.superclass) {
    const method = klass.declaredMethod(name, descriptor);
    if (method !== undefined && overrides(method, resolved)) return method;
  }
  return onlyDefault(receiver, resolved);
}

function onlyDefault(receiver: Klass, { name, descriptor }: Method): Method | undefined {
  const bodies = specificBodies(declarations(receiver.allInterfaces, name, descriptor));
  return bodies.length === 1 ? bodies[0] : undefined;
}

/**
 * An abstract method of the interface `required` that stands for `method` at a call site. Engines dispatch on a method
 * alone, so a selector carries what else the call depends on: the instruction, and the interface that it demands.
 */
export function selectorFor(required: Klass, op: Op, method: Method): Method {
  required.selectors ??= [];
  let selector = required.selectors.find(({ standsFor }) => standsFor?.method === method && standsFor.op === op);
  if (selector === undefined) {
    selector = new Method(required, -1, Acc.PUBLIC | Acc.ABSTRACT, method.name, undefined, method.descriptor);
    selector.standsFor = { op, method };
    required.selectors.push(selector);
  }
  return selector;
}

/**
 * The method that a call of `called` runs on a `receiver`. Where the call must fail, the result is a method that
 * throws.
 */
export function selectMethod(vm: Runtime, receiver: Klass, called: Method): Method {
  const { op, method: resolved = called } = called.standsFor ?? {};
  if (!receiver.isSubtypeOf(called.owner)) {
    const [name, required] = [receiver.binaryName, called.owner.binaryName];
    return failure(resolved, () =>
      op === Op.invokespecial
        ? exception(
            "IllegalAccessError",
            `Receiver class ${name} must be the current class or a subtype of interface ${required}`,
          )
        : exception(
            "IncompatibleClassChangeError",
            `Class ${name} does not implement the requested interface ${required}`,
          ),
    );
  }
  if (resolved.isPrivate || op === Op.invokespecial) return resolved;
  const method = implementationOf(receiver, resolved);
  if (method === undefined) {
    return failure(resolved, (thread) => {
      const route = routeOf(thread);
      // Where HotSpot's itables cannot hold the errors of `noDefault`, an interface call reports a missing body.
      const isInterfaceCall = route === "interface" || route === "interfaceHandle";
      return (isInterfaceCall && !vm.library.release.errors.interfacesReportConflicts) || !inheritsDefaults(receiver)
        ? missingBody(route, receiver, resolved)
        : noDefault(receiver, resolved);
    });
  }
  if (resolved.owner.isInterface && op !== Op.invokevirtual && (method.flags & Acc.PUBLIC) === 0)
    return failure(resolved, (thread) => notPublic(routeOf(thread), receiver, resolved));
  if (method.isAbstract) return failure(resolved, (thread) => missingBody(routeOf(thread), receiver, resolved, method));
  const violation = constrainOverride(vm, method.owner, method, resolved);
  return violation === undefined ? method : failure(resolved, () => exception("LinkageError", violation));
}

/** The method that `invokespecial` runs when `caller` names `resolved` through the class `named`, or why it cannot link. */
export function selectSpecial(caller: Klass, named: Klass, resolved: Method): Method | JavaException {
  const { name, descriptor } = resolved;
  if (name === "<init>") return resolved;
  const isSuperCall = !named.isInterface && named !== caller && caller.isSubclassOf(named);
  const start = isSuperCall ? (caller.superclass as Klass) : named;
  let method: Method | undefined;
  for (let klass: Klass | undefined = start; klass !== undefined && method === undefined; klass = klass.superclass) {
    const declared = klass.declaredMethod(name, descriptor);
    if (declared?.isStatic === false && (declared === resolved || !named.isInterface)) method = declared;
  }
  method ??= onlyDefault(start, resolved);
  if (method?.isAbstract === false) return method;
  if (method === undefined && inheritsDefaults(start)) return failure(resolved, () => noDefault(start, resolved));
  const blamed = method === undefined && isSuperCall ? resolved.owner : named;
  return exception("AbstractMethodError", quoteMethod(blamed, name, descriptor));
}

export const declaresDefaults = (face: Klass): boolean =>
  face.file?.methods.some(({ flags }) => (flags & (Acc.ABSTRACT | Acc.STATIC)) === 0) === true;

const inheritsDefaults = (klass: Klass): boolean =>
  (klass.isInterface && declaresDefaults(klass)) || [...klass.allInterfaces].some(declaresDefaults);

/** The error for a class that has default methods, but none or several for `resolved`. */
function noDefault(receiver: Klass, { name, descriptor }: Method): JavaException {
  const declared = declarations(receiver.allInterfaces, name, descriptor);
  if (specificBodies(declared).length === 0)
    return exception("AbstractMethodError", `Method ${receiver.name}.${name}${descriptor} is abstract`);
  const names = declared.map(({ owner }) => `${owner.name}.${name}`).join(" ");
  return exception("IncompatibleClassChangeError", `Conflicting default methods: ${names}`);
}

/** Imposes the loading constraints of an override in `klass`. Returns the message for a violation, if there is one. */
export function constrainOverride(vm: Runtime, klass: Klass, method: Method, inherited: Method): string | undefined {
  const [own, parent] = [method.owner, inherited.owner];
  const name = vm.constraints.impose(inherited.descriptor, own.loader, parent.loader);
  if (name === undefined) return undefined;
  return (
    `loader constraint violation for class ${klass.binaryName}: when selecting overriding method '${method.sourceName}' ` +
    `the class loader ${describeLoader(vm, own.loader)} of the selected method's type ${own.binaryName}, and the class loader ` +
    `${describeLoader(vm, parent.loader)} for its super type ${parent.binaryName} have different Class objects for the type ` +
    `${binaryName(name)} used in the signature (${describeAncestry(vm, own)}; ${describeAncestry(vm, parent)})`
  );
}

function failure(resolved: Method, error: (thread: Thread) => JavaException): Method {
  const method = Method.synthetic(resolved.owner, Acc.PUBLIC, resolved.name, resolved.descriptor);
  method.native = (thread) => {
    throw error(thread);
  };
  return method;
}
