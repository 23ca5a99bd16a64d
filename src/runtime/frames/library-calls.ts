// Calls into the class library by name. The descriptor gives the types, and references in the arguments are kept safe.
import { BasicType } from "../../classfile/descriptor.ts";
import type { Ref } from "../../heap/layout.ts";
import type { Klass } from "../classes/klass.ts";
import type { Method } from "../classes/method.ts";
import { initialize } from "../linking/initialization.ts";
import { lookUpMethod, selectMethod } from "../linking/selection.ts";
import type { ParametersOf, ResultOf } from "../natives.ts";
import { allocateInstance } from "../objects/allocation.ts";
import { nonNull } from "../objects/exceptions.ts";
import type { Value } from "../objects/values.ts";
import type { Steps, Thread } from "../threads/thread.ts";
import { call } from "./calls.ts";

function methodOf(klass: Klass, key: string): Method {
  const split = key.indexOf("(");
  const [name, descriptor] = [key.slice(0, split), key.slice(split)];
  return lookUpMethod(klass, name, descriptor) ?? klass.method(name, descriptor);
}

/** Puts the references among a method's parameters in handles. The result gives the parameters as they are by then. */
export function protect(thread: Thread, method: Method, parameters: readonly Value[]): () => Value[] {
  const { parameterTypes } = method.signature;
  const held = parameters.map((value, i) =>
    parameterTypes[i] === BasicType.reference ? thread.handle(value as Ref) : value,
  );
  return () => held.map((value) => (typeof value === "object" ? value.ref : value));
}

/** Initializes a static method's class, and calls it. */
export function* initializeAndCall<Result extends Value>(
  thread: Thread,
  method: Method,
  parameters: readonly Value[],
): Steps<Result> {
  if (method.owner.isInitialized) return yield* call<Result>(thread, method, parameters);
  const current = protect(thread, method, parameters);
  yield* initialize(thread, method.owner);
  return yield* call<Result>(thread, method, current());
}

/** `key` is the method's name and descriptor, as in "initPhase2(ZZ)I". */
export function callStatic<Key extends string>(
  thread: Thread,
  className: string,
  key: Key,
  ...parameters: ParametersOf<Key>
): Steps<ResultOf<Key>> {
  return initializeAndCall(thread, methodOf(thread.vm.bootClass(className), key), parameters as Value[]) as Steps<
    ResultOf<Key>
  >;
}

/** Calls the method of the boot class `className` as `invokevirtual` or `invokeinterface` would. */
export function callVirtual<Key extends string>(
  thread: Thread,
  receiver: Ref,
  className: string,
  key: Key,
  ...parameters: ParametersOf<Key>
): Steps<ResultOf<Key>> {
  const { vm } = thread;
  const method = selectMethod(vm, vm.klassOf(nonNull(receiver)), methodOf(vm.bootClass(className), key));
  return call(thread, method, [receiver, ...(parameters as Value[])]) as Steps<ResultOf<Key>>;
}

/** `new` for a boot class, with the constructor that has `descriptor`. */
export function* construct<Descriptor extends string>(
  thread: Thread,
  className: string,
  descriptor: Descriptor,
  ...parameters: ParametersOf<Descriptor>
): Steps<Ref> {
  const klass = thread.vm.bootClass(className);
  const init = klass.method("<init>", descriptor);
  const current = protect(thread, init, parameters as Value[]);
  yield* initialize(thread, klass);
  const object = thread.handle(yield* allocateInstance(thread, klass));
  yield* call(thread, init, [object.ref, ...current()]);
  return object.ref;
}
