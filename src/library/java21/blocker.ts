// The library's `Blocker` tells the scheduler of virtual threads that a carrier is about to block.
import { initializeAndCall, libraryMethod } from "../../runtime/frames/library-calls.ts";
import type { LibraryMethod } from "../../runtime/library/members.ts";
import type { Release } from "../../runtime/library/profile.ts";
import type { Value } from "../../runtime/objects/values.ts";

/** `end` takes what `begin` has returned, whose type differs between releases. */
export const compensatingWith = ({ begin, end }: Record<"begin" | "end", LibraryMethod>): Release["compensating"] =>
  function* (thread, wait) {
    const attempt = yield* initializeAndCall<Value>(thread, libraryMethod(thread.vm, begin), []);
    try {
      return yield* wait;
    } finally {
      yield* initializeAndCall(thread, libraryMethod(thread.vm, end), [attempt]);
    }
  };
