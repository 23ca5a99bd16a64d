// How one thread gets the stack trace of another, which may be virtual.
import { NULL, type Ref } from "../../../heap/layout.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { initialize } from "../../../runtime/linking/initialization.ts";
import { instanceNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { stackTraceOf } from "../../natives/lang/stack-traces.ts";
import { asTrace, viewsOf } from "../../natives/lang/stack-views.ts";
import { THREAD, threadOf } from "../../natives/lang/threads.ts";
import { VIRTUAL_THREAD } from "./continuations.ts";

const MountField = instanceFields(VIRTUAL_THREAD, { carrierThread: "reference" });

export const isVirtual = (vm: Runtime, object: Ref): boolean => vm.klassOf(object).name === VIRTUAL_THREAD;

/** The thread whose current thread is `virtualThread`, if there is one. */
export function carrierOf(vm: Runtime, virtualThread: Ref): Thread | undefined {
  const object = vm.objects.getRef(virtualThread, MountField.carrierThread);
  const carrier = object === NULL ? undefined : threadOf(vm, object);
  return carrier?.current === virtualThread ? carrier : undefined;
}

/** Null for a thread that is not alive, and for a virtual thread that is not mounted. */
function* stackTrace(thread: Thread, self: Ref): Steps<Ref> {
  const { vm } = thread;
  const object = thread.handle(self);
  yield* initialize(thread, vm.bootClass("java/lang/StackTraceElement"));
  const wantsMounted = isVirtual(vm, object.ref);
  const target = wantsMounted ? carrierOf(vm, object.ref) : threadOf(vm, object.ref);
  const view = target && viewsOf(target)[wantsMounted ? "mounted" : "own"];
  return view === undefined ? NULL : stackTraceOf(vm, asTrace(vm, view).positions);
}

export const threadStackNatives = [instanceNatives(THREAD, { "getStackTrace0()Ljava/lang/Object;": stackTrace })];
