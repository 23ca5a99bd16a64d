// Which thread holds which lock, and which waits for it. The references here are good until the next `yield`.
import { NULL, type Ref } from "../../../heap/layout.ts";
import { Frame, FrameKind } from "../../../runtime/frames/frames.ts";
import { LockRecord } from "../../../runtime/frames/layout.ts";
import { ThreadField } from "../../../runtime/library/fields.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { type Thread, ThreadStatus } from "../../../runtime/threads/thread.ts";
import { Threads, threadOf } from "../lang/threads.ts";

const SYNCHRONIZER = "java/util/concurrent/locks/AbstractOwnableSynchronizer";

const SynchronizerField = instanceFields(SYNCHRONIZER, { exclusiveOwnerThread: "reference" });

const isParked = ({ status }: Thread): boolean => status === ThreadStatus.parked || status === ThreadStatus.parkedTimed;

/** The monitor that a thread waits on or for, or the object on whose behalf it is parked. */
export const blockerOf = (thread: Thread): Ref =>
  isParked(thread) ? thread.vm.objects.getRef(thread.object, ThreadField.parkBlocker) : thread.blocker.ref;

/** The `java.lang.Thread` that holds a thread's blocker, or null. */
export function blockerOwnerOf(thread: Thread): Ref {
  const { vm } = thread;
  const blocker = blockerOf(thread);
  if (blocker === NULL) return NULL;
  if (!isParked(thread)) return vm.monitors.ownerOf(blocker)?.object ?? NULL;
  const synchronizer = vm.bootClass(SYNCHRONIZER);
  if (!vm.klassOf(blocker).isSubclassOf(synchronizer)) return NULL;
  return vm.objects.getRef(blocker, SynchronizerField.exclusiveOwnerThread);
}

/**
 * The monitors that a thread holds, newest first, each with the place in its stack trace of the frame that took it.
 * The monitor that the thread has given up in `wait` is left out, unless `withAwaited`.
 */
export function monitorsOf(thread: Thread, withAwaited = false): { object: Ref; depth: number }[] {
  return thread.stack.use(() => monitorsInFrames(thread, withAwaited));
}

function monitorsInFrames(thread: Thread, withAwaited: boolean): { object: Ref; depth: number }[] {
  const { arena } = thread.vm;
  const monitors = [];
  let record = thread.lockTop;
  let newer = 0;
  for (const frame = new Frame(thread); frame.kind !== FrameKind.none; frame.next()) {
    if (frame.startsVirtualThread) break;
    // A continuation's list ends with a record of no object, which leads to the outer stack's.
    if (frame.continuation !== 0) {
      record = arena.pointer(record + LockRecord.link);
      continue;
    }
    const { positions } = frame;
    const shown = (count: number): number => positions.slice(0, count).filter(({ method }) => method.info).length;
    for (; record < frame.fp; record = arena.pointer(record + LockRecord.link)) {
      const object = arena.ref(record + LockRecord.object);
      const holder = frame.kind === FrameKind.compiled ? frame.code.lockHolder(frame, record) : 0;
      if (withAwaited || object !== thread.blocker.ref) monitors.push({ object, depth: newer + shown(holder + 1) - 1 });
    }
    newer += shown(positions.length);
  }
  return monitors;
}

/** The locks of `java.util.concurrent` that are held, by the `java.lang.Thread` that holds them. Finding them takes a walk of the heap. */
export function ownedSynchronizers(vm: Runtime): Map<Ref, Ref[]> {
  const synchronizer = vm.bootClass(SYNCHRONIZER);
  const offset = synchronizer.offsetOf(SynchronizerField.exclusiveOwnerThread);
  const owned = new Map<Ref, Ref[]>();
  vm.heap.forEachObject((object) => {
    const owner = vm.klassOf(object).isSubclassOf(synchronizer) ? vm.arena.ref(object + offset) : NULL;
    if (owner !== NULL && owned.get(owner)?.push(object) === undefined) owned.set(owner, [object]);
  });
  return owned;
}

export const deadlockedThreads = (vm: Runtime, withSynchronizers: boolean): Thread[] =>
  deadlocks(vm, withSynchronizers).flat();

/** The rings of threads in which each waits for the next. */
export function deadlocks(vm: Runtime, withSynchronizers: boolean): Thread[][] {
  const awaitedBy = (thread: Thread): Thread | undefined => {
    const isStuck = thread.status === ThreadStatus.blocked || (withSynchronizers && isParked(thread));
    const owner = isStuck ? blockerOwnerOf(thread) : NULL;
    return owner === NULL ? undefined : threadOf(vm, owner);
  };
  const seen = new Set<Thread>();
  return [...vm.service(Threads).alive.values()].flatMap((first) => {
    const path: Thread[] = [];
    let thread: Thread | undefined = first;
    for (; thread !== undefined && !seen.has(thread); thread = awaitedBy(thread)) {
      seen.add(thread);
      path.push(thread);
    }
    return thread !== undefined && path.includes(thread) ? [path.slice(path.indexOf(thread))] : [];
  });
}
