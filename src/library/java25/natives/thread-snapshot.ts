// `ThreadSnapshot`: one thread's state, frames and locks at one moment, from which the library writes its thread dumps.
import { NULL, type Ref } from "../../../heap/layout.ts";
import { callStatic } from "../../../runtime/frames/library-calls.ts";
import { ContinuationField, ThreadField, VirtualState } from "../../../runtime/library/fields.ts";
import { instanceFields, staticMethods } from "../../../runtime/library/members.ts";
import { initialize } from "../../../runtime/linking/initialization.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { type Steps, type Thread, ThreadStatus } from "../../../runtime/threads/thread.ts";
import { VIRTUAL_THREAD } from "../../java21/natives/continuations.ts";
import { carrierOf, isVirtual } from "../../java21/natives/thread-stacks.ts";
import { stackTraceOf } from "../../natives/lang/stack-traces.ts";
import { asTrace, isCarrying, type StackView, suspendedView, viewsOf } from "../../natives/lang/stack-views.ts";
import { threadOf } from "../../natives/lang/threads.ts";
import { synchronizerOwnerOf } from "../../natives/management/locks.ts";

const SNAPSHOT = "jdk/internal/vm/ThreadSnapshot";
const LOCK = `${SNAPSHOT}$ThreadLock`;
const ELEMENT = "java/lang/StackTraceElement";

const SnapshotField = instanceFields(SNAPSHOT, {
  name: "reference",
  threadStatus: "int",
  carrierThread: "reference",
  stackTrace: "reference",
  locks: "reference",
  blockerTypeOrdinal: "int",
  blockerObject: "reference",
});
const LockField = instanceFields(LOCK, { depth: "int", obj: "reference" });
const VirtualField = instanceFields(VIRTUAL_THREAD, { state: "int", cont: "reference" });
const ElementMethod = staticMethods(ELEMENT, { of: "([Ljava/lang/StackTraceElement;)[Ljava/lang/StackTraceElement;" });

enum BlockerLockType {
  PARK_BLOCKER,
  WAITING_TO_LOCK,
  WAITING_ON,
}

const STATUSES: Partial<Record<VirtualState, ThreadStatus>> = {
  [VirtualState.PARKED]: ThreadStatus.parked,
  [VirtualState.PINNED]: ThreadStatus.parked,
  [VirtualState.TIMED_PARKED]: ThreadStatus.parkedTimed,
  [VirtualState.TIMED_PINNED]: ThreadStatus.parkedTimed,
  [VirtualState.BLOCKING]: ThreadStatus.blocked,
  [VirtualState.BLOCKED]: ThreadStatus.blocked,
  [VirtualState.WAIT]: ThreadStatus.waiting,
  [VirtualState.TIMED_WAIT]: ThreadStatus.waitingTimed,
  [VirtualState.TERMINATED]: ThreadStatus.terminated,
};

interface Moment {
  readonly status: ThreadStatus;
  readonly view: StackView;
  /** The object whose monitor the thread waits on or waits to enter, or null. */
  readonly monitor: Ref;
  readonly carrier: Ref;
}

function platformMoment(vm: Runtime, object: Ref): Moment | undefined {
  const thread = threadOf(vm, object);
  if (thread === undefined) return undefined;
  const monitor = isCarrying(thread) ? NULL : thread.blocker.ref;
  return { status: thread.status, view: viewsOf(thread).own, monitor, carrier: NULL };
}

function virtualMoment(vm: Runtime, object: Ref): Moment | undefined {
  const { objects } = vm;
  const status = STATUSES[(objects.getInt(object, VirtualField.state) & ~VirtualState.SUSPENDED) as VirtualState];
  if (status === ThreadStatus.terminated) return undefined;
  const carrier = carrierOf(vm, object);
  const mounted = carrier && viewsOf(carrier).mounted;
  if (carrier !== undefined && mounted !== undefined)
    return { status: status ?? carrier.status, view: mounted, monitor: carrier.blocker.ref, carrier: carrier.object };
  const continuation = objects.getRef(object, VirtualField.cont);
  const chunk = objects.getRef(continuation, ContinuationField.tail);
  const monitor = chunk === NULL ? NULL : (vm.continuations?.monitors.blockerOf(chunk) ?? NULL);
  return { status: status ?? ThreadStatus.runnable, view: suspendedView(vm, continuation), monitor, carrier: NULL };
}

function newLocks(vm: Runtime, { monitors }: StackView): Ref {
  const { objects } = vm;
  const klass = vm.bootClass(LOCK);
  const locks = monitors.map(({ object, depth }) => {
    const lock = objects.allocate(klass);
    objects.setInt(lock, LockField.depth, depth);
    objects.setRef(lock, LockField.obj, object);
    return lock;
  });
  return objects.arrayOf(klass, locks);
}

function fillBlocker(vm: Runtime, snapshot: Ref, parkBlocker: Ref, { monitor, status }: Moment): void {
  const { objects } = vm;
  const wait = status === ThreadStatus.blocked ? BlockerLockType.WAITING_TO_LOCK : BlockerLockType.WAITING_ON;
  objects.setRef(snapshot, SnapshotField.blockerObject, monitor === NULL ? parkBlocker : monitor);
  objects.setInt(snapshot, SnapshotField.blockerTypeOrdinal, monitor === NULL ? BlockerLockType.PARK_BLOCKER : wait);
  // Only later updates have this field.
  const owner = vm.klassOf(snapshot).findField("parkBlockerOwner", "Ljava/lang/Thread;");
  if (owner !== undefined && monitor === NULL && parkBlocker !== NULL)
    vm.heap.store(snapshot + owner.offset, synchronizerOwnerOf(vm, parkBlocker));
}

/** Null for a thread that has ended. */
function* create(thread: Thread, target: Ref): Steps<Ref> {
  const { vm } = thread;
  const { objects } = vm;
  const held = thread.handle(target);
  for (const name of [ELEMENT, LOCK]) yield* initialize(thread, vm.bootClass(name));
  const object = held.ref;
  const moment = isVirtual(vm, object) ? virtualMoment(vm, object) : platformMoment(vm, object);
  if (moment === undefined) return NULL;
  const view = asTrace(vm, moment.view);
  const trace = stackTraceOf(vm, view.positions);
  const snapshot = thread.handle(objects.allocate(vm.bootClass(SNAPSHOT)));
  objects.setRef(snapshot.ref, SnapshotField.name, objects.getRef(object, ThreadField.name));
  objects.setInt(snapshot.ref, SnapshotField.threadStatus, moment.status);
  objects.setRef(snapshot.ref, SnapshotField.carrierThread, moment.carrier);
  objects.setRef(snapshot.ref, SnapshotField.stackTrace, trace);
  objects.setRef(snapshot.ref, SnapshotField.locks, newLocks(vm, view));
  fillBlocker(vm, snapshot.ref, objects.getRef(object, ThreadField.parkBlocker), moment);
  // The library decides how each element is printed.
  yield* callStatic(thread, ElementMethod.of, trace);
  return snapshot.ref;
}

export const threadSnapshotNatives = (): NativeTable[] => [
  staticNatives(SNAPSHOT, { "create(Ljava/lang/Thread;)Ljdk/internal/vm/ThreadSnapshot;": create }),
];
