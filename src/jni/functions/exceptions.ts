// The functions that throw, and that look at the pending exception.
import { BasicType } from "../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../heap/layout.ts";
import { checkInstantiable } from "../../library/natives/reflect/accessors.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import { Hint } from "../../runtime/classes/method.ts";
import { call } from "../../runtime/frames/calls.ts";
import { walkStack } from "../../runtime/frames/frames.ts";
import { callVirtual } from "../../runtime/frames/library-calls.ts";
import { SystemStatic, ThreadField } from "../../runtime/library/fields.ts";
import { instanceMethods } from "../../runtime/library/members.ts";
import { ThrowableMethod } from "../../runtime/library/methods.ts";
import { initialize } from "../../runtime/linking/initialization.ts";
import { noSuchMethod } from "../../runtime/linking/member-resolution.ts";
import { allocateInstance } from "../../runtime/objects/allocation.ts";
import { JavaException } from "../../runtime/objects/exceptions.ts";
import type { Steps } from "../../runtime/threads/thread.ts";
import { wrongType } from "../arguments.ts";
import type { Env } from "../env.ts";
import type { Define } from "../function-table.ts";

const THROWABLE = "java/lang/Throwable";

const PrintStreamMethod = instanceMethods("java/io/PrintStream", { print: "(Ljava/lang/String;)V" });
/** What a shell reports for a process that has aborted. */
export const ABORTED = 134;

export function defineExceptions(define: Define): void {
  define("Throw", "status", (env, args) => {
    env.pending = args.instance(THROWABLE);
  });
  define("ThrowNew", "status", (env, args) => throwNew(env, args.klass(), args.text()));
  define("ExceptionOccurred", BasicType.reference, (env) => env.pending, { op: "exceptionOccurred" });
  define("ExceptionCheck", BasicType.boolean, (env) => env.pending !== NULL, { op: "exceptionCheck" });
  define("ExceptionClear", BasicType.void, (env) => {
    env.pending = NULL;
  });
  define("ExceptionDescribe", BasicType.void, (env) => {
    const { pending } = env;
    env.pending = NULL;
    return pending === NULL ? undefined : describe(env, pending);
  });
  define("FatalError", BasicType.void, ({ vm, thread }, args) => {
    vm.log(`FATAL ERROR in native method: ${args.text()}`);
    walkStack(thread, (method, bci) => {
      if (method.has(Hint.hidden)) return true;
      const place = method.isNative ? "Native Method" : `${method.file.sourceFile}:${method.lineNumber(bci)}`;
      vm.log(`\tat ${method.owner.binaryName}.${method.name}(${place})`);
      return true;
    });
    return vm.scheduler.halt(thread, ABORTED);
  });
}

function* throwNew(env: Env, klass: Klass, message: string | undefined): Steps {
  const { vm, thread } = env;
  if (!klass.isSubclassOf(vm.bootClass(THROWABLE))) throw wrongType(klass, "a java.lang.Throwable");
  checkInstantiable(vm, klass);
  yield* initialize(thread, klass);
  const descriptor = message === undefined ? "()V" : "(Ljava/lang/String;)V";
  const init = klass.declaredMethod("<init>", descriptor);
  if (init === undefined) throw noSuchMethod(klass, "<init>", descriptor);
  const throwable = thread.handle(yield* allocateInstance(thread, klass));
  yield* call(thread, init, message === undefined ? [throwable.ref] : [throwable.ref, vm.strings.create(message)]);
  env.pending = throwable.ref;
}

function* describe({ vm, thread }: Env, throwable: Ref): Steps {
  if (vm.klassOf(throwable).isSubclassOf(vm.bootClass("java/lang/ThreadDeath"))) return;
  const held = thread.handle(throwable);
  const heading = `Exception in thread "${vm.strings.text(vm.objects.getRef(thread.object, ThreadField.name))}" `;
  const err = vm.objects.getStaticRef(SystemStatic.err);
  try {
    yield* callVirtual(thread, err, PrintStreamMethod.print, vm.strings.create(heading));
    yield* callVirtual(thread, held.ref, ThrowableMethod.printStackTrace);
  } catch (error) {
    // `ExceptionDescribe` must leave no exception pending, even if printing throws.
    if (!(error instanceof JavaException)) throw error;
  }
}
