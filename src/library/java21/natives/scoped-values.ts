// What scoped values need of the VM: a cache for each thread, and a way to find the bindings again after a stack overflow.
import { NULL, type Ref } from "../../../heap/layout.ts";
import type { Method } from "../../../runtime/classes/method.ts";
import { Frame, FrameKind } from "../../../runtime/frames/frames.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { THREAD } from "../../natives/lang/threads.ts";

/** The methods that put bindings in force. They are never compiled, so that a walk can read their argument. */
export const BINDING_FRAMES = ["java.lang.Thread::runWith", "java.lang.ScopedValue$Carrier::runWith"];

const BINDINGS_LOCAL = 1;

const isBinding = ({ name, owner }: Method): boolean =>
  name === "runWith" && (owner.name === THREAD || owner.name === "java/lang/ScopedValue$Carrier");

function findBindings(thread: Thread): Ref {
  for (const frame = new Frame(thread); frame.kind !== FrameKind.none; frame.next()) {
    if (frame.kind === FrameKind.interpreted && isBinding(frame.method))
      return thread.vm.arena.ref(frame.local(BINDINGS_LOCAL));
  }
  return NULL;
}

export const scopedValueNatives = [
  staticNatives(THREAD, {
    // `Continuation.run` swaps the cache, so that each virtual thread has its own.
    "scopedValueCache()[Ljava/lang/Object;": (thread) => thread.scopedValueCache,
    "setScopedValueCache([Ljava/lang/Object;)V": (thread, cache) => {
      thread.scopedValueCache = cache;
    },
    "findScopedValueBindings()Ljava/lang/Object;": findBindings,
  }),
];
