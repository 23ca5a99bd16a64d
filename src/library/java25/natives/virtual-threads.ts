// The natives by which a virtual thread of Java 25 waits for a monitor without a carrier.
import type { Ref } from "../../../heap/layout.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { continuationsOf, VIRTUAL_THREAD } from "../../java21/natives/continuations.ts";
import { wait } from "../../natives/lang/object.ts";
import { checkInterrupt } from "../../natives/lang/threads.ts";

/** The library has checked that the timeout is not negative. */
function waitUnmounted(thread: Thread, self: Ref, milliseconds: bigint): Steps | undefined {
  const { continuations, monitors } = thread.vm;
  if (!continuations?.monitors.mayUnmount(thread)) return wait(thread, self, milliseconds);
  monitors.checkOwner(thread, self);
  checkInterrupt(thread);
  continuations.monitors.wait(thread, self, milliseconds);
  return undefined;
}

export const waitNatives = [instanceNatives("java/lang/Object", { "wait0(J)V": waitUnmounted })];

export const virtualThreadNatives = (): NativeTable[] => [
  staticNatives(VIRTUAL_THREAD, {
    "takeVirtualThreadListToUnblock()Ljava/lang/VirtualThread;": (thread) =>
      continuationsOf(thread.vm).monitors.takeListToUnblock(thread),
    // These two are for JVM TI and the flight recorder.
    "notifyJvmtiDisableSuspend(Z)V": () => {},
    "postPinnedEvent(Ljava/lang/String;)V": () => {},
  }),
];
