// How long a synchronous call waits for a blocked thread. Node's event loop cannot turn during the call, so waiting is
// only worth it while something else may still wake the thread.
import type { Counterpart } from "../../host/posix/open-file.ts";
import { hasKernel, type Wait, Waiters, waitsOutside } from "../../library/io/descriptors.ts";
import { walkStack } from "../../runtime/frames/frames.ts";
import type { Thread } from "../../runtime/threads/thread.ts";

/**
 * In milliseconds: how long a blocked call waits for what only might wake it. Without a limit, a periodic timer would
 * keep it waiting for ever.
 */
export const PATIENCE = 10_000;
/** For a socket whose peer is in this process. That peer can only answer if it lives on another of Node's threads. */
const BRIEF_PATIENCE = 2000;
/** In milliseconds. Most waits for the kernel end sooner, and so never pay for finding out who is at the other end. */
const GLANCE = 20;

const waitOf = (thread: Thread): Wait | undefined => thread.vm.service(Waiters).waits.get(thread.id);

const counterparts = new WeakMap<Wait, Counterpart>();

function counterpartOf(wait: Wait): Counterpart {
  const known =
    counterparts.get(wait) ?? wait.files.map((file) => file.counterpart).find((kind) => kind !== "event loop");
  counterparts.set(wait, known ?? "event loop");
  return known ?? "event loop";
}

/** The methods in which the library's idle threads wait with a timeout, after which they only wait again or end. */
const IDLE_WAITS = new Set(["java.lang.ref.ReferenceQueue::remove", "java.util.concurrent.ForkJoinPool::awaitWork"]);
const POOL_WAIT = "java.util.concurrent.ThreadPoolExecutor::getTask";
/** A scheduled pool's worker is not idle: its timeout is when a task falls due. */
const SCHEDULED_QUEUE = "java/util/concurrent/ScheduledThreadPoolExecutor$DelayedWorkQueue";
const DEEPEST_WAIT = 10;

/** Whether a thread that has a deadline may do something useful when that comes. */
export function isWorthWaitingFor(thread: Thread): boolean {
  if (waitsOutside(thread)) return false;
  let isIdle = false;
  let depth = 0;
  walkStack(thread, (method) => {
    isIdle = IDLE_WAITS.has(`${method}`) || `${method}` === POOL_WAIT;
    return !isIdle && method.owner.name !== SCHEDULED_QUEUE && ++depth < DEEPEST_WAIT;
  });
  return !isIdle;
}

/** On Unix, `Process.waitFor` waits for the thread that waits for the child. */
function waitsForChild(thread: Thread): boolean {
  let isFound = false;
  let depth = 0;
  walkStack(thread, (method) => {
    isFound = `${method}` === "java.lang.ProcessImpl::waitFor";
    return !isFound && ++depth < DEEPEST_WAIT;
  });
  return isFound;
}

/** For how many milliseconds in all the blocked thread of a synchronous call is worth waiting for. */
export function patienceWith(thread: Thread, waited: number): number {
  const { scheduler } = thread.vm;
  const { waits } = thread.vm.service(Waiters);
  const own = waitOf(thread);
  const hasDeadline = thread.deadline !== Number.POSITIVE_INFINITY && !own?.isPolling;
  if (own === undefined && hasDeadline) return Number.POSITIVE_INFINITY;
  if (hasKernel(thread.vm) && waits.size > 0) {
    if (waited < GLANCE) return GLANCE;
    const counterpart = own === undefined ? undefined : counterpartOf(own);
    if (counterpart === "this process") return BRIEF_PATIENCE;
    if (counterpart === "unknown") return hasDeadline ? Number.POSITIVE_INFINITY : PATIENCE;
    if (counterpart === "another process" || waitsForChild(thread)) return Number.POSITIVE_INFINITY;
    if (own === undefined && [...waits.values()].some((wait) => counterpartOf(wait) !== "event loop")) return PATIENCE;
  }
  const hope = scheduler.timed.findLast(isWorthWaitingFor);
  return hope !== undefined && waited + hope.deadline - scheduler.clock.now() <= PATIENCE ? PATIENCE : 0;
}
