// Which thread holds which lock, and which waits for it. The references here are good until the next `yield`.

import { NULL, type Ref } from "../../../heap/layout.ts";
import { LockRecord } from "../../../runtime/frames/layout.ts";
import { ThreadField } from "../../../runtime/library/fields.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { type Thread, ThreadStatus } from "../../../runtime/threads/thread.ts";
import { isCarrying } from "../lang/stack-views.ts";
import { Threads, threadOf } from "../lang/threads.ts";

const SYNCHRONIZER = "java/util/concurrent/locks/AbstractOwnableSynchronizer";

const SynchronizerField = instanceFields(SYNCHRONIZER, { exclusiveOwnerThread: "reference" });

const isParked = ({ status }: Thread): boolean => status === ThreadStatus.parked || status === ThreadStatus.parkedTimed;

/** The monitor that a thread waits on or for, or the object on whose behalf it is parked. */
export const blockerOf = (thread: Thread): Ref =>
  isParked(thread) ? thread.vm.objects.getRef(thread.current, ThreadField.parkBlocker) : thread.blocker.ref;

/** The `java.lang.Thread` that holds the object on whose behalf a thread is parked, or null. */
export const synchronizerOwnerOf = (vm: Runtime, blocker: Ref): Ref =>
  vm.klassOf(blocker).isSubclassOf(vm.bootClass(SYNCHRONIZER))
    ? vm.objects.getRef(blocker, SynchronizerField.exclusiveOwnerThread)
    : NULL;

/** Who holds each lock just now. As on HotSpot, a carrier counts as holding the monitors of its virtual thread. */
export class Owners {
  private byMonitor: Map<Ref, Ref> | undefined = undefined;

  constructor(private readonly vm: Runtime) {}

  /** The `java.lang.Thread` that holds a thread's blocker, or null. */
  ofBlocker(thread: Thread): Ref {
    const blocker = blockerOf(thread);
    if (blocker === NULL) return NULL;
    if (isParked(thread)) return synchronizerOwnerOf(this.vm, blocker);
    this.byMonitor ??= this.findMonitors();
    return this.byMonitor.get(blocker) ?? NULL;
  }

  private findMonitors(): Map<Ref, Ref> {
    const { arena, scheduler } = this.vm;
    const owners = new Map<Ref, Ref>();
    for (const thread of scheduler.threads) {
      if (thread.lockTop === thread.lastLock) continue;
      thread.stack.use(() => {
        for (
          let record = thread.lockTop;
          record !== thread.lastLock;
          record = arena.pointer(record + LockRecord.link)
        ) {
          const object = arena.ref(record + LockRecord.object);
          // A thread in `wait` keeps its records of the monitor that it has given up.
          if (object !== thread.blocker.ref) owners.set(object, thread.object);
        }
      });
    }
    return owners;
  }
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

/** The beans leave out the rings that pass through a virtual thread. */
export const deadlockedThreads = (vm: Runtime, withSynchronizers: boolean): Thread[] =>
  deadlocks(vm, withSynchronizers)
    .filter((ring) => !ring.some(isCarrying))
    .flat();

/** The rings of threads in which each waits for the next. */
export function deadlocks(vm: Runtime, withSynchronizers: boolean): Thread[][] {
  const owners = new Owners(vm);
  const awaitedBy = (thread: Thread): Thread | undefined => {
    const isStuck = thread.status === ThreadStatus.blocked || (withSynchronizers && isParked(thread));
    const owner = isStuck ? owners.ofBlocker(thread) : NULL;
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
