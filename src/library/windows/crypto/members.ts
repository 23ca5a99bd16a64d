// Calls of SunMSCAPI's own methods. The platform loader defines its classes, so the boot loader cannot find them.
import type { Ref } from "../../../heap/layout.ts";
import { loadClass } from "../../../runtime/classes/class-loading.ts";
import type { Method } from "../../../runtime/classes/method.ts";
import { call } from "../../../runtime/frames/calls.ts";
import { walkStack } from "../../../runtime/frames/frames.ts";
import { initializeAndCall } from "../../../runtime/frames/library-calls.ts";
import type { LibraryMethod } from "../../../runtime/library/members.ts";
import { initialize } from "../../../runtime/linking/initialization.ts";
import { allocateInstance } from "../../../runtime/objects/allocation.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";

/** Finds a method as the class of the native that is running would. */
export function* providerMethod(thread: Thread, { owner, name, descriptor }: LibraryMethod): Steps<Method> {
  let { loader } = thread.vm.bootClass("java/lang/Object");
  walkStack(thread, (method) => {
    ({ loader } = method.owner);
    return false;
  });
  return (yield* loadClass(thread, loader, owner)).method(name, descriptor);
}

/** Calls a constructor or a factory of keys. All of them take the algorithm's name, the two handles and the size. */
export function* wrapKey(
  thread: Thread,
  maker: LibraryMethod,
  algorithm: Ref,
  provider: bigint,
  key: bigint,
  bits: number,
): Steps<Ref> {
  const name = thread.handle(algorithm);
  const method = yield* providerMethod(thread, maker);
  if (maker.isStatic) return yield* initializeAndCall<Ref>(thread, method, [name.ref, provider, key, bits]);
  yield* initialize(thread, method.owner);
  const object = thread.handle(yield* allocateInstance(thread, method.owner));
  yield* call(thread, method, [object.ref, name.ref, provider, key, bits]);
  return object.ref;
}
