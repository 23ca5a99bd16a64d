// `ThreadMXBean`.

import { NULL, type Ref } from "../../../heap/layout.ts";
import { construct } from "../../../runtime/frames/library-calls.ts";
import { ThreadField } from "../../../runtime/library/fields.ts";
import { libraryConstructor } from "../../../runtime/library/members.ts";
import { initialize } from "../../../runtime/linking/initialization.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Stays } from "../../../runtime/threads/accounting.ts";
import { type Steps, type Thread, ThreadStatus } from "../../../runtime/threads/thread.ts";
import { createArray, longs } from "../arrays.ts";
import { stackTraceOf } from "../lang/stack-traces.ts";
import { isCarrying, viewsOf } from "../lang/stack-views.ts";
import { Threads } from "../lang/threads.ts";
import { blockerOf, deadlockedThreads, Owners, ownedSynchronizers } from "./locks.ts";
import { ThreadMeters } from "./thread-meters.ts";

const THREAD_INFO = "java/lang/management/ThreadInfo";
const STACK_TRACE_ELEMENT = "java/lang/StackTraceElement";

const NEW_THREAD_INFO = libraryConstructor(
  THREAD_INFO,
  "(Ljava/lang/Thread;ILjava/lang/Object;Ljava/lang/Thread;JJJJ[Ljava/lang/StackTraceElement;[Ljava/lang/Object;[I[Ljava/lang/Object;)V",
);
/** The flags that `ThreadInfo` takes with a thread's status. */
const SUSPENDED = 0x100000;
const IN_NATIVE = 0x400000;

const aliveThreads = (vm: Runtime): Thread[] => [...vm.service(Threads).alive.values()];

/** The threads that are alive by `Thread.getId`. A monitoring program asks for each of them in turn. */
class ThreadIndex {
  private byId = new Map<bigint, Thread>();
  private startedCount = 0;

  constructor(private readonly vm: Runtime) {}

  find(id: bigint): Thread | undefined {
    const { objects } = this.vm;
    const { alive, startedCount } = this.vm.service(Threads);
    // A thread that the VM has made is alive before it has its id.
    if (this.startedCount !== startedCount || this.byId.has(0n)) {
      this.startedCount = startedCount;
      this.byId = new Map(
        Array.from(alive.values(), (thread) => [objects.getLong(thread.object, ThreadField.tid), thread]),
      );
    }
    const thread = this.byId.get(id);
    return thread && alive.get(thread.id);
  }
}

/** The id 0 stands for the current thread. */
const threadsWithIds = (current: Thread, ids: Iterable<bigint>): (Thread | undefined)[] =>
  Array.from(ids, (id) => (id === 0n ? current : current.vm.service(ThreadIndex).find(id)));

interface Detail {
  /** Negative for no limit. */
  readonly maxDepth: number;
  readonly withMonitors?: boolean;
  readonly synchronizers?: ReadonlyMap<Ref, Ref[]> | undefined;
}

/** Records a thread's state now, and gives the steps that make a `ThreadInfo` of it. */
function capture(
  thread: Thread,
  target: Thread,
  { maxDepth, withMonitors, synchronizers }: Detail,
  owners: Owners,
): () => Steps<Ref> {
  const { vm } = thread;
  const { objects } = vm;
  const { usage } = target;
  // A carrier is shown as waiting for its virtual thread, whatever that does.
  const carried = isCarrying(target) ? target.current : NULL;
  const status = carried === NULL ? target.status : ThreadStatus.waiting;
  const { own } = viewsOf(target);
  const stack = own.positions.slice(0, maxDepth < 0 ? undefined : maxDepth);
  // A thread in `wait` has given that monitor up.
  const monitors = withMonitors
    ? own.monitors.filter(({ object, depth }) => depth < stack.length && object !== target.blocker.ref)
    : [];
  const holdAll = (refs: readonly Ref[]) => thread.handle(objects.arrayOf(vm.bootClass("java/lang/Object"), refs));
  const object = thread.handle(target.object);
  const blocker = thread.handle(carried === NULL ? blockerOf(target) : carried);
  const owner = thread.handle(carried === NULL ? owners.ofBlocker(target) : carried);
  const locked = holdAll(monitors.map((monitor) => monitor.object));
  const owned = holdAll(synchronizers?.get(target.object) ?? []);
  const isInNative = target.isBlocked && status === ThreadStatus.runnable;
  const state = status | (target.isSuspended ? SUSPENDED : 0) | (isInNative ? IN_NATIVE : 0);
  usage.settle();
  const figures = ({ count, milliseconds }: Stays): [bigint, bigint] => [
    BigInt(count),
    vm.service(ThreadMeters).measuresContention ? BigInt(Math.floor(milliseconds)) : -1n,
  ];
  const contention = [...figures(usage.blocked), ...figures(usage.waited)] as const;
  return () =>
    construct(
      thread,
      NEW_THREAD_INFO,
      object.ref,
      state,
      blocker.ref,
      owner.ref,
      ...contention,
      stackTraceOf(vm, stack),
      locked.ref,
      objects.intArrayOf(monitors.map(({ depth }) => depth)),
      owned.ref,
    );
}

/** A `ThreadInfo[]` that shows all the threads at one moment. */
function* describe(thread: Thread, targets: readonly (Thread | undefined)[], detail: Detail): Steps<Ref> {
  const owners = new Owners(thread.vm);
  const captured = targets.map((target) => target && capture(thread, target, detail, owners));
  yield* initialize(thread, thread.vm.bootClass(STACK_TRACE_ELEMENT));
  return yield* createArray(thread, THREAD_INFO, captured, function* (create) {
    return create === undefined ? NULL : yield* create();
  });
}

function* getThreadInfo(thread: Thread, ids: Ref, maxDepth: number, result: Ref): Steps {
  const { vm } = thread;
  const array = thread.handle(result);
  const infos = yield* describe(thread, threadsWithIds(thread, longs(vm, ids)), { maxDepth });
  for (const [index, info] of vm.objects.elements(infos).entries()) vm.objects.setElement(array.ref, index, info);
}

type Meter = (thread: Thread) => number;

const cpuTime: Meter = (thread) => 1e6 * thread.vm.service(ThreadMeters).cpuTimeOf(thread).total;
const userTime: Meter = (thread) => 1e6 * thread.vm.service(ThreadMeters).cpuTimeOf(thread).user;
const allocatedBytes: Meter = (thread) => thread.usage.allocatedBytes;

function measure(thread: Thread, ids: Iterable<bigint>, meter: Meter): bigint[] {
  thread.vm.scheduler.charge(thread.usage);
  return threadsWithIds(thread, ids).map((target) => (target === undefined ? -1n : BigInt(Math.floor(meter(target)))));
}

const measureOne = (meter: Meter) => (thread: Thread, id: bigint) => measure(thread, [id], meter)[0];
const measureEach = (meter: Meter) => (thread: Thread, ids: Ref, results: Ref) =>
  longs(thread.vm, results).set(measure(thread, longs(thread.vm, ids), meter));

const arrayOfThreads = (vm: Runtime, threads: readonly Thread[]): Ref =>
  vm.objects.arrayOf(
    vm.bootClass("java/lang/Thread"),
    threads.map(({ object }) => object),
  );

function findDeadlocks(vm: Runtime, withSynchronizers: boolean): Ref {
  const threads = deadlockedThreads(vm, withSynchronizers);
  return threads.length === 0 ? NULL : arrayOfThreads(vm, threads);
}

export const threadBeanNatives = () =>
  staticNatives("sun/management/ThreadImpl", {
    "getThreads()[Ljava/lang/Thread;": ({ vm }) => arrayOfThreads(vm, aliveThreads(vm)),
    "getThreadInfo1([JI[Ljava/lang/management/ThreadInfo;)V": getThreadInfo,
    "dumpThreads0([JZZI)[Ljava/lang/management/ThreadInfo;": (thread, ids, withMonitors, withOwned, maxDepth) => {
      const { vm } = thread;
      if (ids !== NULL && longs(vm, ids).some((id) => id <= 0n))
        throw exception("IllegalArgumentException", "Invalid thread ID entry");
      const targets = ids === NULL ? aliveThreads(vm) : threadsWithIds(thread, longs(vm, ids));
      const synchronizers = withOwned ? ownedSynchronizers(vm) : undefined;
      return describe(thread, targets, { maxDepth, withMonitors, synchronizers });
    },
    "findMonitorDeadlockedThreads0()[Ljava/lang/Thread;": ({ vm }) => findDeadlocks(vm, false),
    "findDeadlockedThreads0()[Ljava/lang/Thread;": ({ vm }) => findDeadlocks(vm, true),
    "getThreadTotalCpuTime0(J)J": measureOne(cpuTime),
    "getThreadTotalCpuTime1([J[J)V": measureEach(cpuTime),
    "getThreadUserCpuTime0(J)J": measureOne(userTime),
    "getThreadUserCpuTime1([J[J)V": measureEach(userTime),
    "getThreadAllocatedMemory0(J)J": measureOne(allocatedBytes),
    "getThreadAllocatedMemory1([J[J)V": measureEach(allocatedBytes),
    "getTotalThreadAllocatedMemory()J": ({ vm: { scheduler }, usage }) => {
      scheduler.charge(usage);
      return BigInt(scheduler.accounting.total.allocatedBytes);
    },
    "setThreadCpuTimeEnabled0(Z)V": ({ vm }, isOn) => {
      vm.service(ThreadMeters).measuresCpuTime = isOn;
    },
    "setThreadAllocatedMemoryEnabled0(Z)V": ({ vm }, isOn) => {
      vm.service(ThreadMeters).measuresAllocation = isOn;
    },
    "setThreadContentionMonitoringEnabled0(Z)V": ({ vm }, isOn) => {
      vm.service(ThreadMeters).measuresContention = isOn;
    },
    // The library only ever asks this for all threads.
    "resetContentionTimes0(J)V": ({ vm }) => {
      for (const { usage } of vm.scheduler.threads) {
        usage.settle();
        usage.blocked.milliseconds = usage.waited.milliseconds = 0;
      }
    },
    "resetPeakThreadCount0()V": ({ vm }) => {
      const threads = vm.service(Threads);
      threads.peakCount = threads.alive.size;
    },
  });
