// Whether a VM can get anywhere without Node's event loop.
import { Waiters } from "../../natives/io/descriptors.ts";
import { walkStack } from "../../runtime/frames.ts";
import type { Thread } from "../../runtime/thread.ts";

/** Whether it is blocked on a promise, a socket, a pipe or a child process. */
export const waitsForEventLoop = (thread: Thread): boolean =>
  thread.isBlocked &&
  (thread.vm.scheduler.awaiting.has(thread) || thread.vm.service(Waiters).interrupters.has(thread.id));

/** The library's threads that wait for work with a timeout, only to wait again or to end, do so in these. */
const IDLE_WAITS = new Set(["java.lang.ref.ReferenceQueue::remove", "java.util.concurrent.ForkJoinPool::awaitWork"]);
const POOL_WAIT = "java.util.concurrent.ThreadPoolExecutor::getTask";
/** A scheduled pool's timeout is a task's. */
const SCHEDULED_QUEUE = "java/util/concurrent/ScheduledThreadPoolExecutor$DelayedWorkQueue";
const DEEPEST_WAIT = 10;

/** Whether a thread that has a deadline may do something useful when that comes. */
export function isWorthWaitingFor(thread: Thread): boolean {
  if (waitsForEventLoop(thread)) return false;
  let isIdle = false;
  let depth = 0;
  walkStack(thread, (method) => {
    isIdle = IDLE_WAITS.has(`${method}`) || `${method}` === POOL_WAIT;
    return !isIdle && method.owner.name !== SCHEDULED_QUEUE && ++depth < DEEPEST_WAIT;
  });
  return !isIdle;
}
