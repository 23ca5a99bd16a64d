// The natives of `Thread` that came with virtual threads and scoped values.

import { Global } from "../../../heap/layout.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { giveWay, sleep } from "../../natives/lang/thread.ts";
import { THREAD } from "../../natives/lang/threads.ts";
import { toPointer } from "../../natives/native-memory.ts";

/** The id of the first thread that takes one from the counter. The main thread's is a constant of the library's. */
const FIRST_COUNTED_ID = 4;

/** The library counts the ids of threads itself, in a word of the VM's. A VM that starts from a snapshot asks again. */
function idCounter({ vm }: Thread): bigint {
  if (vm.arena.int(Global.nextThreadId) === 0) vm.arena.setWord(Global.nextThreadId, FIRST_COUNTED_ID);
  return toPointer(vm, Global.nextThreadId);
}

export const sleepNanoseconds = (thread: Thread, nanoseconds: bigint): ReturnType<typeof sleep> =>
  sleep(thread, Number(nanoseconds) / 1e6);

export const threadNatives = [
  staticNatives(THREAD, {
    "currentCarrierThread()Ljava/lang/Thread;": (thread) => thread.object,
    "getNextThreadIdOffset()J": idCounter,
    // An object that is passed to a native method exists, whatever a compiler has done.
    "ensureMaterializedForStackWalk(Ljava/lang/Object;)V": () => {},
    "sleep0(J)V": sleepNanoseconds,
    "yield0()V": giveWay,
  }),
  instanceNatives(THREAD, {
    "setCurrentThread(Ljava/lang/Thread;)V": (thread, _, current) => {
      thread.current = current;
    },
    // The library has set the priority, and the scheduler has no priorities.
    "setPriority0(I)V": () => {},
  }),
  staticNatives("jdk/internal/vm/ContinuationSupport", { "isSupported0()Z": () => true }),
];
