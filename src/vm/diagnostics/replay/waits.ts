// What the blocked threads of a seeded run are waiting for.
import { NULL } from "../../../heap/layout.ts";
import { fdOf, StreamField } from "../../../library/io/descriptors.ts";
import { deadlocks } from "../../../library/natives/management/locks.ts";
import { Frame, FrameKind } from "../../../runtime/frames/frames.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { type Thread, ThreadStatus } from "../../../runtime/threads/thread.ts";

/** A wait that is longer, in milliseconds, is a program's way to say "forever". */
const YEAR = 365 * 24 * 60 * 60 * 1000;
const STREAM_PATIENCE = 1000;
const SOCKET_PATIENCE = 5;

/**
 * For how many real milliseconds the other threads stand still while one `waitsOutside`. A wait that ends in that time
 * leaves no trace in the schedule. There must be a limit wherever one of those threads could be what it waits for.
 */
export function patienceWith(thread: Thread): number {
  const { arena, objects } = thread.vm;
  const frame = new Frame(thread);
  const method = frame.kind === FrameKind.interpreted ? frame.method : undefined;
  if (method === undefined || !/^java\/io\/File(In|Out)putStream$/.test(method.owner.name)) return SOCKET_PATIENCE;
  const fd = method.isStatic ? -1 : fdOf(thread.vm, objects.getRef(arena.ref(frame.local(0)), StreamField.fd));
  return fd === 1 || fd === 2 ? Number.POSITIVE_INFINITY : STREAM_PATIENCE;
}

/** A `Cleaner`'s thread wakes once a minute for good, and then finds nothing to do. */
function isCleaner({ vm, object }: Thread): boolean {
  const target = object === NULL ? NULL : vm.library.release.threads.taskOf(vm, object);
  return target !== NULL && vm.klassOf(target).name === "jdk/internal/ref/CleanerImpl";
}

/** The earliest deadline that can move the program on, or infinity. */
export function nextDeadline({ scheduler: { timed, clock } }: Runtime): number {
  const deadline = timed.findLast((thread) => !isCleaner(thread))?.deadline ?? Number.POSITIVE_INFINITY;
  return deadline - clock.now() > YEAR ? Number.POSITIVE_INFINITY : deadline;
}

/** A text for each ring of threads that wait for one another with no timeout. It stays the same while none wakes. */
export const lastingDeadlocks = (vm: Runtime): string[] =>
  deadlocks(vm, true)
    .filter((ring) => ring.every(({ isBlocked, status }) => isBlocked && status !== ThreadStatus.parkedTimed))
    .map((ring) => `${ring.map(({ id, usage }) => [id, usage.blocked.count, usage.waited.count]).sort()}`);
