// Brings the class library up, in the order that every release expects of a VM: the first classes, the main thread,
// and then the three phases of `System`'s own initialization.
import { NULL, type Ref } from "../heap/layout.ts";
import { describePosition } from "../library/natives/lang/stack-traces.ts";
import { Threads } from "../library/natives/lang/threads.ts";
import { callStatic, construct } from "../runtime/frames/library-calls.ts";
import { ThrowableField } from "../runtime/library/fields.ts";
import { libraryConstructor, staticFields, staticMethods } from "../runtime/library/members.ts";
import { initialize } from "../runtime/linking/initialization.ts";
import { JavaException } from "../runtime/objects/exceptions.ts";
import { backtraceOf } from "../runtime/objects/throwables.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Steps, Thread } from "../runtime/threads/thread.ts";

const SystemMethod = staticMethods("java/lang/System", { initPhase1: "()V", initPhase2: "(ZZ)I", initPhase3: "()V" });

const NEW_SYSTEM_GROUP = libraryConstructor("java/lang/ThreadGroup", "()V");

const UnsafeConstantStatic = staticFields("jdk/internal/misc/UnsafeConstants", {
  ADDRESS_SIZE0: "int",
  PAGE_SIZE: "int",
  UNALIGNED_ACCESS: "boolean",
});

/** Makes `thread` the main thread of a library that is ready for use. If the boot fails, says why and returns false. */
export const boot = (thread: Thread): Steps<boolean> => reportingFailure(thread, bringUp(thread));

function* bringUp(thread: Thread): Steps<boolean> {
  const { vm } = thread;
  yield* initializeAll(thread, "java/lang/String", "java/lang/System", "java/lang/Class");
  yield* createMainThread(thread);
  yield* initializeAll(thread, "java/lang/Module", "jdk/internal/misc/UnsafeConstants");
  vm.objects.setStaticInt(UnsafeConstantStatic.ADDRESS_SIZE0, 8);
  vm.objects.setStaticInt(UnsafeConstantStatic.PAGE_SIZE, vm.host.resources.pageSize());
  vm.objects.setStaticInt(UnsafeConstantStatic.UNALIGNED_ACCESS, 1);
  // `Method` gives reflection its way into `java.lang.reflect`, and `Finalizer` starts the threads that serve references.
  yield* initializeAll(thread, "java/lang/reflect/Method", "java/lang/ref/Finalizer");
  yield* callStatic(thread, SystemMethod.initPhase1);
  // These errors are thrown when there is no room to run any code.
  yield* initializeAll(thread, "java/lang/OutOfMemoryError", "java/lang/StackOverflowError");
  yield* initializeAll(thread, ...vm.library.release.earlyClasses);
  // The module system reports its own failures.
  if ((yield* callStatic(thread, SystemMethod.initPhase2, false, false)) !== 0) return false;
  yield* callStatic(thread, SystemMethod.initPhase3);
  return true;
}

export function* reportingFailure({ vm }: Thread, steps: Steps<boolean>): Steps<boolean> {
  try {
    return yield* steps;
  } catch (error) {
    if (!(error instanceof JavaException)) throw error;
    const failure = error.ref === NULL ? describeUnborn(vm, error) : describeThrowable(vm, error.ref);
    vm.log(`Error occurred during initialization of VM\n${failure}`);
    return false;
  }
}

function* initializeAll(thread: Thread, ...names: string[]): Steps {
  for (const name of names) yield* initialize(thread, thread.vm.bootClass(name));
}

function* createMainThread(thread: Thread): Steps {
  const { vm } = thread;
  const { threads } = vm.library.release;
  const { systemGroup, mainGroup } = vm.service(Threads);
  vm.arena.setInt(systemGroup, yield* construct(thread, NEW_SYSTEM_GROUP));
  const group = yield* threads.newMainGroup(thread, vm.root(systemGroup));
  vm.arena.setInt(mainGroup, group);
  yield* initializeAll(thread, "java/lang/Thread");
  yield* threads.attach(thread, "main", mainGroup, false);
}

const headline = (className: string, message: string | undefined): string =>
  message === undefined ? className : `${className}: ${message}`;

const describeUnborn = (vm: Runtime, error: JavaException): string =>
  headline(vm.exceptionClass(error).binaryName, error.message) + describeCause(vm, error.cause);

/** Gives the text of `printStackTrace`, which cannot be trusted to run during the boot. */
function describeThrowable(vm: Runtime, throwable: Ref): string {
  const message = vm.strings.optionalText(vm.objects.getRef(throwable, ThrowableField.detailMessage));
  const frames = backtraceOf(vm, throwable).map((position) => `\n\tat ${describePosition(position)}`);
  const cause = vm.objects.getRef(throwable, ThrowableField.cause);
  const causes = cause === throwable ? "" : describeCause(vm, cause);
  return headline(vm.klassOf(throwable).binaryName, message) + frames.join("") + causes;
}

const describeCause = (vm: Runtime, cause: Ref): string =>
  cause === NULL ? "" : `\nCaused by: ${describeThrowable(vm, cause)}`;
