// The natives of Unsafe and ScopedMemoryAccess that concern other threads.
import { ArrayLayout, NULL } from "../../../heap/layout.ts";
import { ThreadField } from "../../../runtime/library/fields.ts";
import { instanceNatives } from "../../../runtime/natives.ts";
import { type Steps, type Thread, ThreadStatus } from "../../../runtime/threads/thread.ts";
import { threadOf } from "../lang/threads.ts";
import { UNSAFE } from "./access.ts";

export const SCOPED_MEMORY_ACCESS = "jdk/internal/misc/ScopedMemoryAccess";

function* park(thread: Thread, milliseconds: number): Steps {
  const status = milliseconds === Number.POSITIVE_INFINITY ? ThreadStatus.parked : ThreadStatus.parkedTimed;
  yield* thread.vm.scheduler.block(thread, status, milliseconds, true);
  thread.hasPermit = false;
  thread.throwIfStopped();
}

export const parkingNatives = instanceNatives(UNSAFE, {
  "park(ZJ)V": (thread, _, isAbsolute, time) => {
    const { hasPermit } = thread;
    thread.hasPermit = false;
    if (hasPermit || thread.vm.objects.getBoolean(thread.object, ThreadField.interrupted)) return undefined;
    // An absolute time is in milliseconds since the epoch; a relative one is in nanoseconds, with 0 for no limit.
    const wait = isAbsolute
      ? Number(time) - thread.vm.scheduler.clock.epochMilliseconds()
      : time === 0n
        ? Number.POSITIVE_INFINITY
        : Number(time) / 1e6;
    return wait > 0 ? park(thread, wait) : undefined;
  },
  "unpark(Ljava/lang/Object;)V": ({ vm }, _, object) => {
    const target = object === NULL ? undefined : threadOf(vm, object);
    if (target === undefined) return;
    target.hasPermit = true;
    if (target.status === ThreadStatus.parked || target.status === ThreadStatus.parkedTimed) vm.scheduler.wake(target);
  },
  "getLoadAverage0([DI)I": ({ vm }, _, array, count) => {
    const averages = vm.host.resources.loadAverages().slice(0, count);
    vm.arena.f64.set(averages, (array + ArrayLayout.elements) >>> 3);
    return averages.length;
  },
});
