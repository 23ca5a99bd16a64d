// The natives of `Thread` that later releases rename or drop, with `stop`, `suspend` and `resume` among them.

import type { Ref } from "../../../heap/layout.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { nonNull, thrown } from "../../../runtime/objects/exceptions.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { giveWay, sleep } from "../../natives/lang/thread.ts";
import { threadOf } from "../../natives/lang/threads.ts";
import { ThreadStateField } from "../threads.ts";

function stop(thread: Thread, self: Ref, throwable: Ref): void {
  const { vm } = thread;
  const target = threadOf(vm, self);
  if (target === thread) throw thrown(nonNull(throwable));
  if (target === undefined) vm.objects.setBoolean(self, ThreadStateField.stillborn, true);
  else target.stop(nonNull(throwable));
}

export const threadNatives = [
  staticNatives("java/lang/Thread", {
    "yield()V": giveWay,
    "sleep(J)V": (thread, milliseconds) => sleep(thread, Number(milliseconds)),
  }),
  instanceNatives("java/lang/Thread", {
    // Only early updates declare `isAlive` native.
    "isAlive()Z": ({ vm }, self) => threadOf(vm, self) !== undefined,
    // The scheduler has no priorities.
    "setPriority0(I)V": ({ vm }, self, priority) => vm.objects.setInt(self, ThreadStateField.priority, priority),
    "stop0(Ljava/lang/Object;)V": stop,
    "suspend0()V": ({ vm }, self) => {
      const target = threadOf(vm, self);
      if (target !== undefined) target.isSuspended = true;
      return giveWay();
    },
    "resume0()V": ({ vm }, self) => {
      const target = threadOf(vm, self);
      if (target !== undefined) vm.scheduler.resume(target);
    },
  }),
];
