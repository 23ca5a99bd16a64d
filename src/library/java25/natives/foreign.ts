// The native of the foreign memory API that changed after Java 21. It is not in the start-up bundle.
import { instanceNatives, type NativeTable } from "../../../runtime/natives.ts";
import { outwaitAccesses } from "../../java21/foreign/arenas.ts";
import { SCOPED_MEMORY_ACCESS } from "../../natives/unsafe/threads.ts";

export const arenaNatives = (): NativeTable[] => [
  instanceNatives(SCOPED_MEMORY_ACCESS, {
    // The error is for a VM that aborts the accesses that are under way.
    "closeScope0(Ljdk/internal/foreign/MemorySessionImpl;Ljdk/internal/misc/ScopedMemoryAccess$ScopedAccessError;)V": (
      thread,
      _,
      session,
    ) => outwaitAccesses(thread, session),
  }),
];
