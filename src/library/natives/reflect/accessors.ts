// `Method.invoke` and `Constructor.newInstance`, until the library generates an accessor class for the member.
import { BasicType } from "../../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import type { Method } from "../../../runtime/classes/method.ts";
import { call } from "../../../runtime/frames/calls.ts";
import { construct } from "../../../runtime/frames/library-calls.ts";
import { libraryConstructor } from "../../../runtime/library/members.ts";
import { initialize } from "../../../runtime/linking/initialization.ts";
import { allocateInstance } from "../../../runtime/objects/allocation.ts";
import { exception, JavaException, nonNull, thrown } from "../../../runtime/objects/exceptions.ts";
import { materialize } from "../../../runtime/objects/throwables.ts";
import type { Value } from "../../../runtime/objects/values.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { methodOf, ReflectedExecutable } from "./members.ts";
import { typeMismatch, unboxAs } from "./widening.ts";

const NEW_TARGET_EXCEPTION = libraryConstructor(
  "java/lang/reflect/InvocationTargetException",
  "(Ljava/lang/Throwable;)V",
);

export function checkInstantiable(vm: Runtime, klass: Klass): void {
  if (klass.isAbstract || klass.isInterface)
    throw exception("InstantiationException", klass.isPrimitive ? undefined : klass.binaryName);
  if (klass === vm.classClass) throw exception("IllegalAccessException", klass.binaryName);
}

/** Checks the objects in `array` against an executable's parameters, and unboxes them. */
function argumentsFor(vm: Runtime, executable: Ref, array: Ref): Value[] {
  const { objects } = vm;
  const types = objects.elements(objects.getRef(executable, ReflectedExecutable.parameterTypes));
  if (types.length !== (array === NULL ? 0 : objects.length(array)))
    throw exception("IllegalArgumentException", "wrong number of arguments");
  return types.map((mirror, i) => {
    const type = vm.klassOfMirror(mirror);
    const argument = objects.element(array, i);
    if (type.isPrimitive) return unboxAs(vm, argument, type.type);
    if (argument !== NULL && !vm.klassOf(argument).isSubtypeOf(type)) throw typeMismatch();
    return argument;
  });
}

function* callTarget(thread: Thread, method: Method, args: readonly Value[]): Steps<Value> {
  try {
    return yield* call<Value>(thread, method, args);
  } catch (error) {
    if (!(error instanceof JavaException)) throw error;
    const cause = yield* materialize(thread, error);
    throw thrown(yield* construct(thread, NEW_TARGET_EXCEPTION, cause));
  }
}

export function* invoke(thread: Thread, executable: Ref, object: Ref, array: Ref): Steps<Ref> {
  const { vm } = thread;
  const [reflected, receiver, boxes] = [thread.handle(executable), thread.handle(object), thread.handle(array)];
  let method = methodOf(vm, executable);
  yield* initialize(thread, method.owner);
  if (!method.isStatic) {
    const klass = vm.klassOf(nonNull(receiver.ref));
    if (!klass.isSubtypeOf(method.owner))
      throw exception("IllegalArgumentException", "object is not an instance of declaring class");
    if (!method.isFinal) method = vm.methodAt(vm.dispatch.select(vm, klass.address, vm.recordOf(method)));
  }
  const args = argumentsFor(vm, reflected.ref, boxes.ref);
  const result = yield* callTarget(thread, method, method.isStatic ? args : [receiver.ref, ...args]);
  const { returnType } = method.signature;
  return returnType === BasicType.void ? NULL : vm.objects.box(returnType, result);
}

export function* newInstance(thread: Thread, executable: Ref, array: Ref): Steps<Ref> {
  const { vm } = thread;
  const [reflected, boxes] = [thread.handle(executable), thread.handle(array)];
  const method = methodOf(vm, executable);
  yield* initialize(thread, method.owner);
  checkInstantiable(vm, method.owner);
  const object = thread.handle(yield* allocateInstance(thread, method.owner));
  yield* callTarget(thread, method, [object.ref, ...argumentsFor(vm, reflected.ref, boxes.ref)]);
  return object.ref;
}
