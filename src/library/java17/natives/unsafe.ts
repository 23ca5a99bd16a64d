// The natives of `Unsafe` and `ScopedMemoryAccess` that later releases change or drop.

import { walkStack } from "../../../runtime/frames/frames.ts";
import { instanceNatives } from "../../../runtime/natives.ts";
import { type Thread, ThreadStatus } from "../../../runtime/threads/thread.ts";
import { UNSAFE } from "../../natives/unsafe/access.ts";
import { fence } from "../../natives/unsafe/shared-memory.ts";
import { SCOPED_MEMORY_ACCESS } from "../../natives/unsafe/threads.ts";

function isInScopedAccess(thread: Thread): boolean {
  let found = false;
  walkStack(thread, ({ owner, name }) => {
    found = owner.name === SCOPED_MEMORY_ACCESS && !name.startsWith("closeScope");
    return !found;
  });
  return found;
}

export const unsafeNatives = [
  instanceNatives(UNSAFE, {
    "loadFence()V": fence,
    "storeFence()V": fence,
  }),
  instanceNatives(SCOPED_MEMORY_ACCESS, {
    // The scope already refuses new accesses, so closing only has to outwait the threads that stopped inside one.
    *"closeScope0(Ljdk/internal/misc/ScopedMemoryAccess$Scope;Ljdk/internal/misc/ScopedMemoryAccess$Scope$ScopedAccessError;)Z"(
      thread,
    ) {
      const { scheduler } = thread.vm;
      for (const other of [...scheduler.threads]) {
        while (scheduler.threads.has(other) && isInScopedAccess(other))
          yield* scheduler.block(thread, ThreadStatus.runnable, 0);
      }
      return true;
    },
  }),
];
