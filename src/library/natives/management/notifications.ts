// Tells listeners of collections, and of pools that pass their thresholds. Pools are looked at after each collection.
import type { Collection } from "../../../heap/statistics.ts";
import { callVirtual } from "../../../runtime/frames/library-calls.ts";
import { instanceMethods } from "../../../runtime/library/members.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { ServiceThread } from "../lang/service-thread.ts";
import { createGcInfo, createUsage, EXTENDED_COLLECTOR, MemoryBeans } from "./memory-beans.ts";
import { type Manager, type Pool, Pools, type Threshold, type Usage } from "./pools.ts";

const SENSOR = "sun/management/Sensor";

const SensorMethod = instanceMethods(SENSOR, { trigger: "(ILjava/lang/management/MemoryUsage;)V", clear: "()V" });

const CollectorMethod = instanceMethods(EXTENDED_COLLECTOR, {
  getGcInfoBuilder: "()Lcom/sun/management/internal/GcInfoBuilder;",
  createGCNotification: "(JLjava/lang/String;Ljava/lang/String;Ljava/lang/String;Lcom/sun/management/GcInfo;)V",
});

export class Notifications {
  /** The collectors that have listeners. */
  readonly watched = new Set<Manager>();
  private readonly notifier: ServiceThread;

  constructor(private readonly vm: Runtime) {
    this.notifier = new ServiceThread(vm, "Notification Thread");
    vm.collectionListeners.push((collection) => this.collected(collection));
  }

  /** A usage threshold sounds once each time that it is crossed. */
  checkUsage({ usageThreshold }: Pool, usage: Usage): void {
    if (usageThreshold !== undefined) this.check(usageThreshold, usage, false);
  }

  private collected(collection: Collection): void {
    const pools = this.vm.service(Pools);
    for (const pool of pools.all) {
      const usage = pool.usage();
      this.checkUsage(pool, pool.usage(collection.before));
      this.checkUsage(pool, usage);
      if (pool.collectionThreshold !== undefined && pools.lastCollectionOf(pool) === collection)
        this.check(pool.collectionThreshold, usage, true);
    }
    for (const collector of this.watched) {
      if (collector.totals?.last !== collection) continue;
      const { count } = collector.totals;
      this.notifier.post((thread) => announce(thread, collector, count, collection));
    }
  }

  private check(threshold: Threshold, usage: Usage, repeats: boolean): void {
    const { vm } = this;
    const wasExceeded = threshold.isExceeded;
    threshold.isExceeded = threshold.bytes > 0 && usage.used >= threshold.bytes;
    if (threshold.isExceeded && (repeats || !wasExceeded)) {
      this.notifier.post(function* (thread) {
        const object = yield* createUsage(thread, usage);
        const sensor = vm.root(threshold.sensor);
        yield* callVirtual(thread, sensor, SensorMethod.trigger, 1, object);
      });
    } else if (wasExceeded && !threshold.isExceeded)
      this.notifier.post((thread) => callVirtual(thread, vm.root(threshold.sensor), SensorMethod.clear));
  }
}

function* announce(thread: Thread, collector: Manager, index: number, collection: Collection): Steps {
  const { vm } = thread;
  const bean = thread.handle(yield* vm.service(MemoryBeans).beanOf(thread, collector));
  const builder = yield* callVirtual(thread, bean.ref, CollectorMethod.getGcInfoBuilder);
  const info = yield* createGcInfo(thread, builder, index, collection);
  yield* callVirtual(
    thread,
    bean.ref,
    CollectorMethod.createGCNotification,
    BigInt(Math.floor(vm.host.clock.timeOrigin() + collection.start + collection.milliseconds)),
    vm.strings.create(collector.name),
    vm.strings.create(`end of ${collection.full ? "major" : "minor"} GC`),
    vm.strings.create(collection.cause),
    info,
  );
}
