// The natives of `Thread` that every release has. `threads.ts` has the life of a thread.

import { NULL, type Ref } from "../../../heap/layout.ts";
import { arrayClassOf } from "../../../runtime/classes/class-builder.ts";
import { initialize } from "../../../runtime/linking/initialization.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { exception, nonNull } from "../../../runtime/objects/exceptions.ts";
import { type Steps, type Thread, ThreadStatus } from "../../../runtime/threads/thread.ts";
import { stackTraceOf } from "./stack-traces.ts";
import { viewsOf } from "./stack-views.ts";
import { checkInterrupt, start, Threads, threadOf } from "./threads.ts";

/** Goes to the back of the run queue. */
export function* giveWay(): Steps {
  yield;
}

export function* sleep(thread: Thread, milliseconds: number): Steps {
  if (milliseconds < 0) throw exception("IllegalArgumentException", "timeout value is negative");
  checkInterrupt(thread, "sleep interrupted");
  if (milliseconds === 0) return yield;
  const { clock } = thread.vm.scheduler;
  const deadline = clock.now() + milliseconds;
  for (let left = milliseconds; left > 0; left = deadline - clock.now()) {
    yield* thread.vm.scheduler.block(thread, ThreadStatus.sleeping, left, true);
    checkInterrupt(thread, "sleep interrupted");
  }
}

function* dumpThreads(thread: Thread, array: Ref): Steps<Ref> {
  const { vm } = thread;
  const stacks = vm.objects.elements(array).map((object) => {
    const target = threadOf(vm, object);
    return target && viewsOf(target).own.positions;
  });
  const element = vm.bootClass("java/lang/StackTraceElement");
  yield* initialize(thread, element);
  const traces = stacks.map((stack) => (stack === undefined ? NULL : stackTraceOf(vm, stack)));
  return vm.objects.arrayOf(arrayClassOf(vm, element), traces);
}

export const threadNatives = [
  staticNatives("java/lang/Thread", {
    "registerNatives()V": () => {},
    "currentThread()Ljava/lang/Thread;": (thread) => thread.current,
    "holdsLock(Ljava/lang/Object;)Z": (thread, object) => thread.vm.monitors.holds(thread, nonNull(object)),
    "dumpThreads([Ljava/lang/Thread;)[[Ljava/lang/StackTraceElement;": dumpThreads,
    "getThreads()[Ljava/lang/Thread;": ({ vm }) =>
      vm.objects.arrayOf(
        vm.bootClass("java/lang/Thread"),
        Array.from(vm.service(Threads).alive.values(), ({ object }) => object),
      ),
    // Only on Windows does a thread have an event for interrupts.
    "clearInterruptEvent()V": () => {},
  }),
  instanceNatives("java/lang/Thread", {
    "start0()V": ({ vm }, self) => start(vm, self),
    // A Java thread has no thread of the system's to name.
    "setNativeName(Ljava/lang/String;)V": () => {},
    "interrupt0()V": ({ vm }, self) => {
      const target = threadOf(vm, self);
      if (target === undefined) return;
      target.hasPermit = true;
      vm.scheduler.interrupt(target);
    },
  }),
];
