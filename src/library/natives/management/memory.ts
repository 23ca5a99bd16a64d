// `MemoryMXBean`, and the beans of pools and collectors.
import { NULL, type Ref } from "../../../heap/layout.ts";
import type { CollectorTotals } from "../../../heap/statistics.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { createArray } from "../arrays.ts";
import {
  COLLECTOR,
  createGcInfo,
  createUsage,
  EXTENDED_COLLECTOR,
  MANAGER,
  MemoryBeans,
  managerOf,
  POOL,
  poolOf,
} from "./memory-beans.ts";
import { Notifications } from "./notifications.ts";
import { type Manager, type Pool, Pools, type Threshold, type Usage, usageOf } from "./pools.ts";

const MEMORY = "sun/management/MemoryImpl";

const beansOf = (thread: Thread, type: string, subjects: readonly (Pool | Manager)[]): Steps<Ref> =>
  createArray(thread, `java/lang/management/${type}`, subjects, (subject) =>
    thread.vm.service(MemoryBeans).beanOf(thread, subject),
  );

function nonHeapUsage(vm: Runtime): Usage {
  const usages = vm.service(Pools).all.flatMap((pool) => (pool.isHeap ? [] : pool.usage()));
  const sum = (part: keyof Usage): number => usages.reduce((total, usage) => total + usage[part], 0);
  return usageOf(sum("used"), sum("committed"), sum("max"));
}

function collectionUsage(thread: Thread, self: Ref): Ref | Steps<Ref> {
  const pool = poolOf(thread.vm, self);
  if (!pool.isHeap) return NULL;
  const sizes = thread.vm.service(Pools).lastCollectionOf(pool)?.after ?? { eden: 0, survivor: 0, old: 0 };
  return createUsage(thread, pool.usage(sizes));
}

/** The library asks only for the thresholds that a pool has. */
const thresholdOf = (vm: Runtime, bean: Ref, kind: "usageThreshold" | "collectionThreshold"): Threshold =>
  poolOf(vm, bean)[kind] as Threshold;

const totalsOf = (vm: Runtime, bean: Ref): CollectorTotals => managerOf(vm, bean).totals as CollectorTotals;

export const memoryNatives = () => [
  staticNatives(MEMORY, {
    "getMemoryPools0()[Ljava/lang/management/MemoryPoolMXBean;": (thread) =>
      beansOf(thread, "MemoryPoolMXBean", thread.vm.service(Pools).all),
    "getMemoryManagers0()[Ljava/lang/management/MemoryManagerMXBean;": (thread) =>
      beansOf(thread, "MemoryManagerMXBean", thread.vm.service(Pools).managers),
  }),
  instanceNatives(MEMORY, {
    "getMemoryUsage0(Z)Ljava/lang/management/MemoryUsage;": (thread, _, isHeap) => {
      const { used, capacity, maxSize } = thread.vm.heap;
      return createUsage(thread, isHeap ? usageOf(used, capacity, maxSize) : nonHeapUsage(thread.vm));
    },
    "setVerboseGC(Z)V": ({ vm }, _, isOn) => {
      vm.options.verboseGc = isOn;
    },
  }),
  instanceNatives(POOL, {
    "getUsage0()Ljava/lang/management/MemoryUsage;": (thread, self) =>
      createUsage(thread, poolOf(thread.vm, self).usage()),
    "getPeakUsage0()Ljava/lang/management/MemoryUsage;": (thread, self) =>
      createUsage(thread, poolOf(thread.vm, self).peak()),
    "getCollectionUsage0()Ljava/lang/management/MemoryUsage;": collectionUsage,
    "resetPeakUsage0()V": ({ vm }, self) => poolOf(vm, self).resetPeak(),
    "getMemoryManagers0()[Ljava/lang/management/MemoryManagerMXBean;": (thread, self) =>
      beansOf(thread, "MemoryManagerMXBean", thread.vm.service(Pools).managersOf(poolOf(thread.vm, self))),
    "setPoolUsageSensor(Lsun/management/Sensor;)V": ({ vm }, self, sensor) => {
      thresholdOf(vm, self, "usageThreshold").sensor = vm.heap.roots.add(sensor);
    },
    "setPoolCollectionSensor(Lsun/management/Sensor;)V": ({ vm }, self, sensor) => {
      thresholdOf(vm, self, "collectionThreshold").sensor = vm.heap.roots.add(sensor);
    },
    "setUsageThreshold0(JJ)V": ({ vm }, self, _, bytes) => {
      const pool = poolOf(vm, self);
      thresholdOf(vm, self, "usageThreshold").bytes = Number(bytes);
      vm.service(Notifications).checkUsage(pool, pool.usage());
    },
    "setCollectionThreshold0(JJ)V": ({ vm }, self, _, bytes) => {
      thresholdOf(vm, self, "collectionThreshold").bytes = Number(bytes);
      vm.service(Notifications);
    },
  }),
  instanceNatives(MANAGER, {
    "getMemoryPools0()[Ljava/lang/management/MemoryPoolMXBean;": (thread, self) =>
      beansOf(thread, "MemoryPoolMXBean", managerOf(thread.vm, self).pools),
  }),
  instanceNatives(COLLECTOR, {
    "getCollectionCount()J": ({ vm }, self) => BigInt(totalsOf(vm, self).count),
    "getCollectionTime()J": ({ vm }, self) => BigInt(Math.floor(totalsOf(vm, self).milliseconds)),
  }),
  instanceNatives(EXTENDED_COLLECTOR, {
    "setNotificationEnabled(Lcom/sun/management/GarbageCollectorMXBean;Z)V": ({ vm }, _, bean, isOn) => {
      vm.service(Notifications).watched[isOn ? "add" : "delete"](managerOf(vm, bean));
    },
  }),
  // Our collectors have no attributes of their own.
  instanceNatives("com/sun/management/internal/GcInfoBuilder", {
    "getNumGcExtAttributes(Ljava/lang/management/GarbageCollectorMXBean;)I": () => 0,
    "fillGcAttributeInfo(Ljava/lang/management/GarbageCollectorMXBean;I[Ljava/lang/String;[C[Ljava/lang/String;)V":
      () => {},
    "getLastGcInfo0(Ljava/lang/management/GarbageCollectorMXBean;I[Ljava/lang/Object;[C[Ljava/lang/management/MemoryUsage;[Ljava/lang/management/MemoryUsage;)Lcom/sun/management/GcInfo;":
      (thread, self, bean) => {
        const { count, last } = totalsOf(thread.vm, bean);
        return last === undefined ? NULL : createGcInfo(thread, self, count, last);
      },
  }),
  // RMI asks for a full collection when this grows too old.
  staticNatives("sun/rmi/transport/GC", {
    "maxObjectInspectionAge()J": ({ vm }) =>
      BigInt(Math.floor(vm.host.clock.uptime() - (vm.heap.statistics.full.last?.start ?? vm.startTime))),
  }),
];
