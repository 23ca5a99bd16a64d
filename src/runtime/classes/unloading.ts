// Unloads classes (JLS 12.7). A full collection hides each group's roots, and puts them back once it reaches one of the
// group's instances, mirrors or frames. The groups that it never reaches are freed.
import {
  type Address,
  ArrayLayout,
  KlassLayout,
  type KlassRecord,
  NULL,
  ObjectLayout,
  type Ref,
  Watch,
} from "../../heap/layout.ts";
import type { ClassTracer } from "../../heap/tracing.ts";
import { runningCode } from "../frames/frames.ts";
import { SiteLayout } from "../layout.ts";
import { LoaderField, ThrowableField } from "../library/fields.ts";
import type { Runtime } from "../runtime.ts";
import { ClassGroup } from "./class-group.ts";
import type { Klass } from "./klass.ts";
import type { Loader } from "./loader.ts";

const MB = 1024 * 1024;
/** Defining classes of this much weight leads to a full collection, if they also outweigh the heap and the classes that stayed last time. */
const FIRST_THRESHOLD = 32 * MB;
/** Beyond this weight, soft references no longer keep classes. */
const HEAVY = 1024 * MB;
/** Defining classes stops this far from the end of the metadata space, so that the loaded classes can still run. */
const METADATA_RESERVE = 16 * MB;
/** A class weighs `CLASS_WEIGHT`, and `BYTE_WEIGHT` for each byte of its class file. */
const CLASS_WEIGHT = 4096;
const BYTE_WEIGHT = 4;

export class Unloader implements ClassTracer {
  unloadedCount = 0;
  private groups: ClassGroup[] = [];
  private weight = 0;
  private threshold = FIRST_THRESHOLD;
  /** Groups that have been reached, and whose own references have yet to be followed. */
  private readonly pending: ClassGroup[] = [];
  private mark: (ref: Ref) => void = () => {};

  constructor(private readonly vm: Runtime) {}

  /** Undefined with `-Xnoclassgc`. */
  createGroup(loader?: Loader): ClassGroup | undefined {
    if (!this.vm.options.unloadsClasses) return undefined;
    const group = new ClassGroup(loader);
    this.groups.push(group);
    return group;
  }

  weigh(group: ClassGroup, classFileSize: number): void {
    const weight = CLASS_WEIGHT + BYTE_WEIGHT * classFileSize;
    group.weight += weight;
    this.weight += weight;
  }

  /** Collects if classes have piled up, and tells whether there is room for another. Objects may move. */
  makeRoom(): boolean {
    const { heap, metadata } = this.vm;
    if (this.weight > Math.max(this.threshold, heap.used))
      heap.collect(true, "Metadata GC Threshold", this.weight > HEAVY);
    if (metadata.room < METADATA_RESERVE) heap.collect(true, "Metadata GC Clear Soft References", true);
    return metadata.room >= METADATA_RESERVE;
  }

  begin(mark: (ref: Ref) => void): boolean {
    const { vm, groups } = this;
    const { arena } = vm;
    if (groups.length === 0) return false;
    this.mark = mark;
    for (const group of groups) {
      group.isLive = false;
      group.held = group.roots.map((root) => arena.int(root));
      for (const root of group.roots) arena.setInt(root, NULL);
      for (const { address } of group.classes) arena.i32[(address + KlassLayout.watch) >> 2] |= Watch.unreached;
    }
    for (const group of groups) if (group.isPinned) this.keep(group);
    // Only compiled frames need this: any other holds its class's mirror or an instance.
    for (const { classes } of runningCode(vm)) for (const { group } of classes) this.keep(group);
    return true;
  }

  reached(object: Ref, watch: Watch): void {
    const { vm } = this;
    const { arena, objects } = vm;
    if (watch & Watch.unreached) this.keepClassAt(arena.klassRecord(object + ObjectLayout.klass));
    if (watch & Watch.mirror) this.keepClassAt(arena.klassRecord(object + vm.mirrorKlassOffset));
    else if (watch & Watch.loader) this.keep(vm.loaders.get(objects.getInt(object, LoaderField.loaderId))?.group);
    else if (watch & Watch.throwable) {
      const backtrace = objects.getRef(object, ThrowableField.backtrace);
      for (let i = backtrace === NULL ? 0 : objects.length(backtrace); i > 0; i -= 2)
        this.keep(vm.methods[arena.int(backtrace + ArrayLayout.elements + 4 * (i - 2))]?.owner.group);
    }
  }

  /** After a full collection: frees the groups that the collection did not reach. */
  sweep(): void {
    const { vm } = this;
    const dead = this.groups.filter((group) => !group.isLive);
    if (dead.length > 0) {
      const classes = dead.flatMap((group) => group.classes);
      this.groups = this.groups.filter((group) => group.isLive);
      this.unloadedCount += classes.length;
      // The engine goes first, while the records are still whole.
      vm.engine.classesUnloaded(
        classes,
        dead.flatMap((group) => group.methods),
      );
      this.forget(classes);
      vm.constraints.forget(new Set(dead.flatMap(({ loader }) => loader ?? [])));
      for (const group of dead) this.release(group);
      vm.metadata.free(dead.flatMap((group) => group.metadata));
      vm.bytecodeSpace.free(dead.flatMap((group) => group.bytecode));
    }
    this.threshold = Math.max(FIRST_THRESHOLD, 2 * this.weight);
  }

  private keepClassAt(record: KlassRecord): void {
    if (this.vm.arena.int(record + KlassLayout.watch) & Watch.unreached) this.keep(this.vm.klassAt(record).group);
  }

  /** A chain of loaders may be long, so this does not recurse. */
  private keep(first: ClassGroup | undefined): void {
    const { arena } = this.vm;
    this.enqueue(first);
    for (let group = this.pending.pop(); group !== undefined; group = this.pending.pop()) {
      const { roots, held } = group;
      for (let i = 0; i < roots.length; i++) {
        arena.setInt(roots[i], held[i]);
        this.mark(held[i] as Ref);
      }
      group.held = [];
      for (const { address, loader, nestHost } of group.classes) {
        arena.i32[(address + KlassLayout.watch) >> 2] &= ~Watch.unreached;
        this.enqueue(loader.group);
        this.enqueue(nestHost?.group);
      }
      // The group's loader lists every class that the group has linked to, supertypes included.
      for (const klass of group.loader?.classes.values() ?? []) this.enqueue(klass.group);
    }
  }

  private enqueue(group: ClassGroup | undefined): void {
    if (group === undefined || group.isLive) return;
    group.isLive = true;
    this.pending.push(group);
  }

  /** Takes dead classes out of subtype lists, the pair cache and inline caches, since their records' places will be used again. */
  private forget(classes: readonly Klass[]): void {
    const { vm } = this;
    const { i32 } = vm.arena;
    const records = new Set<Address>(classes.map(({ address }) => address));
    const supertypes = new Set(classes.flatMap(({ superclass, interfaces }) => [superclass as Klass, ...interfaces]));
    for (const supertype of supertypes) supertype.removeSubtypes(({ address }) => records.has(address));
    vm.dispatch.clear();
    const forgetAt = (cache: Address, siteCount: number): void => {
      for (let site = cache; site < cache + siteCount * SiteLayout.size; site += SiteLayout.size) {
        const [first, other] = [(site + SiteLayout.klass) >> 2, (site + SiteLayout.otherKlass) >> 2];
        if (i32[first] !== 0 && records.has(i32[first])) i32[first] = 0;
        if (i32[other] !== 0 && records.has(i32[other])) i32[other] = 0;
      }
    };
    const saved = vm.archive?.caches() ?? [];
    for (let i = 0; i < saved.length; i += 2) forgetAt(saved[i], saved[i + 1]);
    for (const method of vm.methods) if (method !== undefined) forgetAt(method.cache, method.siteCount);
  }

  private release({ classes, methods, roots, loader, weight }: ClassGroup): void {
    const { vm } = this;
    for (const klass of classes) {
      if (vm.options.verboseClass && klass.element === undefined)
        vm.log(`[${vm.uptime}][info][class,unload] unloading class ${klass.binaryName}`);
      vm.classes[klass.id] = undefined;
    }
    for (const { id } of methods) vm.methods[id] = undefined;
    for (const root of roots) vm.heap.roots.remove(root);
    this.weight -= weight;
    if (loader === undefined) return;
    vm.loaders.delete(loader.id);
    for (const module of loader.modules) vm.modules[module.id] = undefined;
    // A live module may still list one of this loader's modules, and would keep the loader's classes through it.
    loader.clear();
  }
}
