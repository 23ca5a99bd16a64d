// The runtime as the collector sees it: where its roots are, and what follows a collection.
import type { HeapClient } from "../heap/heap.ts";
import type { Address } from "../heap/layout.ts";
import type { Collection } from "../heap/statistics.ts";
import type { RefMapper } from "../heap/tracing.ts";
import type { Unloader } from "./classes/unloading.ts";
import { collectionLine } from "./collection-log.ts";
import { visitThread } from "./frames/stack-roots.ts";
import type { Runtime } from "./runtime.ts";

export class RuntimeHeapClient implements HeapClient {
  constructor(private readonly vm: Runtime) {}

  get unloader(): Unloader {
    return this.vm.unloader;
  }

  visitRoots(visit: RefMapper, isFull: boolean): void {
    for (const thread of this.vm.scheduler.threads) visitThread(thread, visit, isFull);
    this.vm.monitors.visitRoots(visit);
    this.vm.continuations?.stacks.visitRoots(visit);
    this.vm.nativeInterface?.visitRoots(visit);
  }

  beforeFullCollection(): void {
    this.vm.continuations?.beforeFullCollection();
  }

  sweepWeakRoots(survivor: RefMapper, isFull: boolean): void {
    this.vm.strings.sweep(survivor, isFull);
    for (const table of this.vm.weakTables) table.sweep(survivor);
  }

  releasePages(at: Address, length: number): boolean {
    this.vm.engine.clearPages(at, length);
    // Only an engine that knows the arena's address can release pages.
    return this.vm.arena.base !== 0;
  }

  collected(collection: Collection): void {
    const { vm } = this;
    if (vm.options.verboseGc) vm.log(collectionLine(vm, collection));
    if (collection.full) vm.unloader.sweep();
    for (const listener of vm.collectionListeners) listener(collection);
  }
}
