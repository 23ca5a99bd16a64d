// Java 21's `StackWalker` is 17's, but for continuations.
import { instanceNatives } from "../../../runtime/natives.ts";
import { callStackWalk } from "../../java17/natives/stack-walker.ts";
import { WALKER } from "../../natives/lang/stack-walks.ts";

export const stackWalkerNatives = [
  instanceNatives(WALKER, {
    "callStackWalk(JILjdk/internal/vm/ContinuationScope;Ljdk/internal/vm/Continuation;II[Ljava/lang/Object;)Ljava/lang/Object;":
      (thread, self, mode, skip, _scope, _continuation, count, start, frames) =>
        callStackWalk(thread, self, mode, skip, count, start, frames),
  }),
];
