// The Java objects that stand for memory pools, their managers and their collections.
import type { Ref } from "../../../heap/layout.ts";
import type { Root } from "../../../heap/spaces.ts";
import type { Collection, SpaceSizes } from "../../../heap/statistics.ts";
import { findBootClass } from "../../../runtime/classes/class-loading.ts";
import { construct } from "../../../runtime/frames/library-calls.ts";
import { libraryConstructor } from "../../../runtime/library/members.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { createArray } from "../arrays.ts";
import { type Manager, type Pool, Pools, type Threshold, type Usage } from "./pools.ts";

export const POOL = "sun/management/MemoryPoolImpl";
export const MANAGER = "sun/management/MemoryManagerImpl";
export const COLLECTOR = "sun/management/GarbageCollectorImpl";
export const EXTENDED_COLLECTOR = "com/sun/management/internal/GarbageCollectorExtImpl";
const MEMORY_USAGE = "java/lang/management/MemoryUsage";

const NEW_MANAGER = libraryConstructor(MANAGER, "(Ljava/lang/String;)V");
const NEW_COLLECTOR = libraryConstructor(COLLECTOR, "(Ljava/lang/String;)V");
const NEW_EXTENDED_COLLECTOR = libraryConstructor(EXTENDED_COLLECTOR, "(Ljava/lang/String;)V");

const NEW_POOL = libraryConstructor(POOL, "(Ljava/lang/String;ZJJ)V");
const NEW_MEMORY_USAGE = libraryConstructor(MEMORY_USAGE, "(JJJJ)V");
const NEW_GC_INFO = libraryConstructor(
  "com/sun/management/GcInfo",
  "(Lcom/sun/management/internal/GcInfoBuilder;JJJ[Ljava/lang/management/MemoryUsage;[Ljava/lang/management/MemoryUsage;[Ljava/lang/Object;)V",
);

/** Each pool and manager has one bean, made when it is first asked for. */
export class MemoryBeans {
  private readonly roots = new Map<Pool | Manager, Root>();

  constructor(private readonly vm: Runtime) {}

  *beanOf(thread: Thread, subject: Pool | Manager): Steps<Ref> {
    const { vm, roots } = this;
    if (!roots.has(subject)) {
      const bean = yield* createBean(thread, subject);
      // Another thread may have got there meanwhile.
      if (!roots.has(subject)) roots.set(subject, vm.heap.roots.add(bean));
    }
    return vm.root(roots.get(subject) as Root);
  }

  subjectOf(bean: Ref): Pool | Manager | undefined {
    return [...this.roots].find(([, root]) => this.vm.root(root) === bean)?.[0];
  }
}

export const poolOf = (vm: Runtime, bean: Ref): Pool => vm.service(MemoryBeans).subjectOf(bean) as Pool;
export const managerOf = (vm: Runtime, bean: Ref): Manager => vm.service(MemoryBeans).subjectOf(bean) as Manager;

function createBean(thread: Thread, subject: Pool | Manager): Steps<Ref> {
  const { vm } = thread;
  const name = vm.strings.create(subject.name);
  if ("pools" in subject) {
    // A run may leave out the module `jdk.management`.
    const collector = findBootClass(vm, EXTENDED_COLLECTOR) === undefined ? NEW_COLLECTOR : NEW_EXTENDED_COLLECTOR;
    return construct(thread, subject.totals === undefined ? NEW_MANAGER : collector, name);
  }
  const initial = (threshold: Threshold | undefined): bigint => (threshold === undefined ? -1n : 0n);
  const thresholds = [initial(subject.usageThreshold), initial(subject.collectionThreshold)] as const;
  return construct(thread, NEW_POOL, name, subject.isHeap, ...thresholds);
}

/** No memory is set aside at the start, so every initial size is 0. */
export const createUsage = (thread: Thread, { used, committed, max }: Usage): Steps<Ref> =>
  construct(thread, NEW_MEMORY_USAGE, 0n, BigInt(used), BigInt(committed), BigInt(max));

/** The `GcInfo` of a collector's collection number `index`, given its `GcInfoBuilder`. */
export function* createGcInfo(thread: Thread, builder: Ref, index: number, collection: Collection): Steps<Ref> {
  const { vm } = thread;
  const held = thread.handle(builder);
  const usages = (sizes: SpaceSizes): Steps<Ref> =>
    createArray(thread, MEMORY_USAGE, vm.service(Pools).all, (pool) => createUsage(thread, pool.usage(sizes)));
  const before = thread.handle(yield* usages(collection.before));
  const after = yield* usages(collection.after);
  const start = collection.start - vm.startTime;
  return yield* construct(
    thread,
    NEW_GC_INFO,
    held.ref,
    BigInt(index),
    BigInt(Math.floor(start)),
    BigInt(Math.floor(start + collection.milliseconds)),
    before.ref,
    after,
    vm.objects.newArray(vm.bootClass("java/lang/Object"), 0),
  );
}
