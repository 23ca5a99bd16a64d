// Making throwables and their backtraces. Runtime code throws a `JavaException`, which gets a Java object only when Java
// code is to see it. A backtrace is an int array, from which `StackTraceElement`s are made on demand.
import { NULL, type Ref } from "../../heap/layout.ts";
import { Hint } from "../classes/method.ts";
import type { Position } from "../engine.ts";
import { walkStack } from "../frames/frames.ts";
import { construct } from "../frames/library-calls.ts";
import { ThrowableField } from "../library/fields.ts";
import { libraryConstructor } from "../library/members.ts";
import type { Runtime } from "../runtime.ts";
import type { Steps, Thread } from "../threads/thread.ts";
import type { JavaException } from "./exceptions.ts";
import { reportOutOfMemory } from "./out-of-memory.ts";

/** In a backtrace, marks the bci of a top frame that is not where the exception arose, as that frame is hidden. */
const UNDER_HIDDEN = 0x10000;

/** Records the thread's stack in a throwable, as an int array of method ids and bcis. */
export function fillInStackTrace(thread: Thread, throwable: Ref): void {
  const { vm } = thread;
  const { recordsTraces, maxTraceDepth } = vm.options;
  if (!recordsTraces) return;
  const klass = vm.klassOf(throwable);
  const entries: number[] = [];
  let skipping = "fillInStackTrace";
  let mark = 0;
  walkStack(thread, (method, bci) => {
    if (skipping === "fillInStackTrace" && method.name !== skipping) skipping = "<init>";
    if (method.name === skipping && klass.isSubclassOf(method.owner)) return true;
    skipping = "";
    if (!method.has(Hint.hidden)) entries.push(method.id, entries.length === 0 ? bci | mark : bci);
    else mark = UNDER_HIDDEN;
    return maxTraceDepth === 0 || entries.length < 2 * maxTraceDepth;
  });
  vm.objects.setRef(throwable, ThrowableField.backtrace, vm.objects.intArrayOf(entries));
  vm.objects.setInt(throwable, ThrowableField.depth, entries.length / 2);
}

/** The positions in a throwable's backtrace, newest first. */
export const backtraceOf = (vm: Runtime, throwable: Ref): Position[] =>
  positionsIn(vm, vm.objects.getRef(throwable, ThrowableField.backtrace));

/** The positions in what a throwable's `backtrace` field holds. */
export function positionsIn(vm: Runtime, backtrace: Ref): Position[] {
  const entries = backtrace === NULL ? [] : vm.objects.ints(backtrace);
  return Array.from({ length: entries.length / 2 }, (_, i) => ({
    method: vm.methodById(entries[2 * i]),
    bci: entries[2 * i + 1] & ~UNDER_HIDDEN,
  }));
}

/** The instruction at which a throwable arose, unless that is in a hidden or native frame. */
export function originOf(vm: Runtime, throwable: Ref): Position | undefined {
  const [top] = backtraceOf(vm, throwable);
  if (top === undefined || !top.method.hasCode) return undefined;
  return vm.objects.ints(vm.objects.getRef(throwable, ThrowableField.backtrace))[1] & UNDER_HIDDEN ? undefined : top;
}

/** The throwable that a `JavaException` stands for. */
export function* materialize(thread: Thread, error: JavaException): Steps<Ref> {
  if (error.ref !== NULL) return error.ref;
  const { vm } = thread;
  const { className, message } = error;
  // There is no room to run the constructor of a `StackOverflowError` or an `OutOfMemoryError`.
  if (className === "java/lang/StackOverflowError") return withoutConstructor(thread, className, message);
  if (className === "java/lang/OutOfMemoryError")
    return withoutConstructor(thread, className, message && (yield* reportOutOfMemory(thread, message)));
  const cause = thread.handle(error.cause);
  const throwable =
    message === undefined
      ? yield* construct(thread, libraryConstructor(className, "()V"))
      : yield* construct(thread, libraryConstructor(className, "(Ljava/lang/String;)V"), vm.strings.create(message));
  if (cause.ref !== NULL) vm.objects.setRef(throwable, ThrowableField.cause, cause.ref);
  return throwable;
}

/** Makes a throwable where no Java code can run. */
export function withoutConstructor(thread: Thread, className: string, message: string | undefined): Ref {
  const { vm } = thread;
  if (vm.heap.isNearlyExhausted) return vm.root(vm.lastOutOfMemoryError);
  const throwable = vm.objects.allocate(vm.bootClass(className));
  vm.objects.setRef(throwable, ThrowableField.detailMessage, vm.strings.create(message));
  fillInStackTrace(thread, throwable);
  return throwable;
}
