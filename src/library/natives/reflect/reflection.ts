// The natives of `jdk.internal.reflect.Reflection`.
import { NULL, type Ref } from "../../../heap/layout.ts";
import { Hint } from "../../../runtime/classes/method.ts";
import { isCallPlumbing, walkStack } from "../../../runtime/frames/frames.ts";
import { nestHostOf } from "../../../runtime/linking/nests.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";

/** Frame 0 is `getCallerClass` itself, and frame 1 the method that asks. */
function callerClass(thread: Thread): Ref {
  let caller = NULL;
  let depth = 0;
  walkStack(thread, (method) => {
    if (depth === 1 && !method.has(Hint.callerSensitive))
      throw exception("InternalError", "CallerSensitive annotation expected at frame 1");
    if (depth++ < 2 || isCallPlumbing(method)) return true;
    caller = thread.vm.mirrorOf(method.owner);
    return false;
  });
  return caller;
}

export const reflectionNatives = staticNatives("jdk/internal/reflect/Reflection", {
  "getCallerClass()Ljava/lang/Class;": callerClass,
  "getClassAccessFlags(Ljava/lang/Class;)I": ({ vm }, mirror) => vm.klassOfMirror(mirror).flags,
  *"areNestMates(Ljava/lang/Class;Ljava/lang/Class;)Z"(thread, first, second) {
    const [a, b] = [thread.vm.klassOfMirror(first), thread.vm.klassOfMirror(second)];
    return (yield* nestHostOf(thread, a)) === (yield* nestHostOf(thread, b));
  },
});
