// The natives by which one thread looks at others.
import { NULL, type Ref } from "../../../heap/layout.ts";
import { Hint } from "../../../runtime/classes/method.ts";
import { initialize } from "../../../runtime/linking/initialization.ts";
import { instanceNatives } from "../../../runtime/natives.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { stackOf, stackTraceOf } from "../../natives/lang/stack-traces.ts";
import { THREAD, threadOf } from "../../natives/lang/threads.ts";

/** Like a throwable's trace, this one has no hidden frames and a limited depth. Null if the thread is not alive. */
function* stackTrace(thread: Thread, self: Ref): Steps<Ref> {
  const { vm } = thread;
  const object = thread.handle(self);
  yield* initialize(thread, vm.bootClass("java/lang/StackTraceElement"));
  const target = threadOf(vm, object.ref);
  if (target === undefined) return NULL;
  const shown = stackOf(target).filter(({ method }) => !method.has(Hint.hidden));
  return stackTraceOf(vm, shown.slice(0, vm.options.maxTraceDepth || undefined));
}

export const threadStackNatives = [instanceNatives(THREAD, { "getStackTrace0()Ljava/lang/Object;": stackTrace })];
