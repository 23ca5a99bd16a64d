// Calls into the class library. A method's declaration gives the types, and references in the arguments are kept safe.
import { BasicType } from "../../classfile/descriptor.ts";
import type { Ref } from "../../heap/layout.ts";
import type { Method } from "../classes/method.ts";
import type { LibraryConstructor, LibraryMethod } from "../library/members.ts";
import { initialize } from "../linking/initialization.ts";
import { selectMethod } from "../linking/selection.ts";
import type { ParametersOf, ResultOf } from "../natives.ts";
import { allocateInstance } from "../objects/allocation.ts";
import { nonNull } from "../objects/exceptions.ts";
import type { Value } from "../objects/values.ts";
import type { Runtime } from "../runtime.ts";
import type { Steps, Thread } from "../threads/thread.ts";
import { call } from "./calls.ts";

/** Loads the method's class, but does not initialize it. */
export const libraryMethod = (vm: Runtime, { owner, name, descriptor }: LibraryMethod): Method =>
  vm.bootClass(owner).method(name, descriptor);

/**
 * Puts the references among a method's parameters in handles. The function that is returned gives the parameters, with
 * the references up to date.
 */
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

export function callStatic<Type extends string>(
  thread: Thread,
  method: LibraryMethod<Type, true>,
  ...parameters: ParametersOf<Type>
): Steps<ResultOf<Type>> {
  return initializeAndCall(thread, libraryMethod(thread.vm, method), parameters as Value[]) as Steps<ResultOf<Type>>;
}

/** Calls as `invokevirtual` or `invokeinterface` would. */
export function callVirtual<Type extends string>(
  thread: Thread,
  receiver: Ref,
  method: LibraryMethod<Type, false>,
  ...parameters: ParametersOf<Type>
): Steps<ResultOf<Type>> {
  const { vm } = thread;
  const selected = selectMethod(vm, vm.klassOf(nonNull(receiver)), libraryMethod(vm, method));
  return call(thread, selected, [receiver, ...(parameters as Value[])]) as Steps<ResultOf<Type>>;
}

/** Calls a private method, or runs a constructor on an object that exists already. */
export function callSpecial<Type extends string>(
  thread: Thread,
  receiver: Ref,
  method: LibraryMethod<Type, false>,
  ...parameters: ParametersOf<Type>
): Steps<ResultOf<Type>> {
  return call(thread, libraryMethod(thread.vm, method), [receiver, ...(parameters as Value[])]) as Steps<
    ResultOf<Type>
  >;
}

/** Does what `new` does. */
export function* construct<Type extends string>(
  thread: Thread,
  declared: LibraryConstructor<Type>,
  ...parameters: ParametersOf<Type>
): Steps<Ref> {
  const klass = thread.vm.bootClass(declared.owner);
  const init = klass.method("<init>", declared.descriptor);
  const current = protect(thread, init, parameters as Value[]);
  yield* initialize(thread, klass);
  const object = thread.handle(yield* allocateInstance(thread, klass));
  yield* call(thread, init, [object.ref, ...current()]);
  return object.ref;
}
