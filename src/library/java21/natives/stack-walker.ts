// Java 21's `StackWalker` is 17's, but it can end with a continuation's frames, or walk one that is not mounted.
import { NULL, type Ref } from "../../../heap/layout.ts";
import { ContinuationField } from "../../../runtime/library/fields.ts";
import { instanceNatives } from "../../../runtime/natives.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { callStackWalk } from "../../java17/natives/stack-walker.ts";
import { openWalk, WALKER, Walk } from "../../natives/lang/stack-walks.ts";
import { CarrierField } from "./continuations.ts";

/** How many continuations are mounted on the thread, up to the innermost of `scope`; infinity if none has that scope. */
function continuationsUpTo(thread: Thread, scope: Ref): number {
  const { objects } = thread.vm;
  let continuation = thread.continuation === 0 ? NULL : objects.getRef(thread.object, CarrierField.cont);
  for (let count = 1; continuation !== NULL; count++) {
    if (objects.getRef(continuation, ContinuationField.scope) === scope) return count;
    continuation = objects.getRef(continuation, ContinuationField.parent);
  }
  return Number.POSITIVE_INFINITY;
}

/** `scope` and `continuation` may be null. */
export function newWalk(thread: Thread, mode: number, scope: Ref, continuation: Ref): Walk {
  const walk = new Walk(thread, mode, continuationsUpTo(thread, scope));
  if (continuation !== NULL) walk.enter(continuation);
  return walk;
}

export const stackWalkerNatives = [
  instanceNatives(WALKER, {
    "callStackWalk(JILjdk/internal/vm/ContinuationScope;Ljdk/internal/vm/Continuation;II[Ljava/lang/Object;)Ljava/lang/Object;":
      (thread, self, mode, skip, scope, continuation, ...batch) =>
        callStackWalk(thread, self, newWalk(thread, Number(mode), scope, continuation), skip, ...batch),
    "setContinuation(J[Ljava/lang/Object;Ljdk/internal/vm/Continuation;)V": ({ vm }, _, anchor, _frames, parent) =>
      openWalk(vm, anchor).enter(parent),
  }),
];
