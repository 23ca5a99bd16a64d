// The methods of `MethodHandle` and `VarHandle` that accept any descriptor (JVMS 2.9.3). The engines implement
// `invokeBasic` and the `linkTo` methods, and the library links each call of the others to an adapter.
import { Acc } from "../../classfile/access.ts";
import { BasicType, letterOf, Signature } from "../../classfile/descriptor.ts";
import type { Klass } from "../classes/klass.ts";
import { Method } from "../classes/method.ts";
import type { Runtime } from "../runtime.ts";

/** Whether a method is signature polymorphic (JVMS 2.9.3). */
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
