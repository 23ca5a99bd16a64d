import { BasicType } from "../classfile/descriptor.ts";
import type { Image } from "../classfile/image.ts";
import type { Arena } from "../heap/arena.ts";
import { Heap, type HeapClient } from "../heap/heap.ts";
import {
  type Address,
  Global,
  KlassLayout,
  type KlassRecord,
  type MethodRecord,
  NULL,
  ObjectLayout,
  type Ref,
  Region,
} from "../heap/layout.ts";
import { BumpSpace, offHeapSpace, type RangeSpace, type Root } from "../heap/spaces.ts";
import type { Collection } from "../heap/statistics.ts";
import type { RefMapper } from "../heap/tracing.ts";
import type { Host } from "../host/host.ts";
import type { Surroundings } from "../host/surroundings.ts";
import { type Archive, Namespace } from "./archive.ts";
import { arrayClassOf, buildPrimitiveClass, createMirror } from "./classes/class-builder.ts";
import { findBootClass, type Verdicts } from "./classes/class-loading.ts";
import type { Klass } from "./classes/klass.ts";
import { Loader, Module } from "./classes/loader.ts";
import type { Method } from "./classes/method.ts";
import { createRecord } from "./classes/method-records.ts";
import { Unloader } from "./classes/unloading.ts";
import type { Engine } from "./engine.ts";
import { MessageCounts } from "./frames/message-counts.ts";
import { visitThread } from "./frames/stack-roots.ts";
import { BranchProfile, MethodLayout } from "./layout.ts";
import { ClassField, LoaderField, ThrowableField } from "./library/fields.ts";
import type { LibraryProfile } from "./library/profile.ts";
import { DispatchCache } from "./linking/dispatch-cache.ts";
import { LoaderConstraints } from "./linking/loader-constraints.ts";
import type { NativeInterface } from "./native-interface.ts";
import { exception, JavaException, nonNull } from "./objects/exceptions.ts";
import { Objects } from "./objects/objects.ts";
import { Strings } from "./objects/strings.ts";
import type { VmOptions } from "./options.ts";
import type { Probe } from "./probe.ts";
import { Monitors } from "./threads/monitors.ts";
import { Scheduler } from "./threads/scheduler.ts";

const MB = 1024 * 1024;
/** In the stress mode, one collection in this many is a full one. */
const STRESS_FULL_EVERY = 256;

/** What the floor above gives a runtime. */
export interface RuntimeParts {
  readonly options: VmOptions;
  readonly host: Host;
  readonly arena: Arena;
  readonly library: LibraryProfile;
  openImage(): Image;
  createEngine(vm: Runtime, archive: Archive | undefined): Engine;
  /** Writes a line of the VM's own to standard output. */
  log(line: string): void;
  /** Runs before the first class is loaded. */
  beforeLoading?(vm: Runtime): void;
  /** Takes the place of loading the first classes: fills the arena, the heap and the loaders from a snapshot. */
  restore?(vm: Runtime): Archive;
}

/** One VM's state. */
export class Runtime implements HeapClient {
  readonly options: VmOptions;
  readonly host: Host;
  /** The host's, which every path and every line of output goes through. */
  readonly surroundings: Surroundings;
  readonly arena: Arena;
  readonly library: LibraryProfile;
  readonly log: RuntimeParts["log"];
  readonly heap: Heap;
  /** Class and method records, constant-pool caches and primitive static fields. */
  readonly metadata: BumpSpace;
  readonly bytecodeSpace: BumpSpace;
  /** Thread stacks, `Unsafe`'s memory and mapped files. */
  readonly offHeap: RangeSpace;
  readonly engine: Engine;
  readonly scheduler: Scheduler;
  readonly dispatch = new DispatchCache(this);
  readonly constraints = new LoaderConstraints();
  readonly unloader = new Unloader(this);
  readonly monitors: Monitors;
  readonly objects: Objects;
  readonly strings: Strings;
  readonly counts: MessageCounts | undefined;

  /** By id. What a snapshot holds is missing until it is asked for, as through `klassById`. Ids are not used again. */
  readonly classes: (Klass | undefined)[] = [];
  readonly methods: (Method | undefined)[] = [];
  readonly modules: (Module | undefined)[] = [];
  readonly loaders = new Map<number, Loader>();
  readonly bootLoader: Loader;
  /** The roots of `namedRoot`. */
  readonly namedRoots = new Map<string, Root>();
  /** By `BasicType`. */
  readonly primitiveClasses: Klass[] = [];
  /** `java.lang.Class`, once it is loaded. */
  readonly classClass: Klass | undefined;
  /** The method-handle linkers made so far, by name and descriptor. */
  readonly linkers = new Namespace<Method>();
  /** Thrown when there is no room to make another. */
  readonly lastOutOfMemoryError: Root;
  /** Finds boot classes outside the image: a module's patches, or with no module the appended boot class path. */
  bootSearch: ((module: string | undefined, path: string) => Uint8Array | undefined) | undefined = undefined;
  /** JNI, once a program has asked for a library. */
  nativeInterface: NativeInterface | undefined = undefined;
  verdicts: Verdicts | undefined = undefined;
  probe: Probe | undefined = undefined;
  /** Told of each collection. */
  readonly collectionListeners: ((collection: Collection) => void)[] = [];
  /** Tables that hold references weakly. During a collection, `survivor` gives null for each that has died. */
  readonly weakTables: { sweep(survivor: RefMapper): void }[] = [];

  /** On the clock of `uptime`. */
  readonly startTime: number;
  readonly archive: Archive | undefined;
  /** Where a `Class` object has its class's record. */
  readonly mirrorKlassOffset: number;
  private nextLoaderId: number;
  private readonly openImage: RuntimeParts["openImage"];
  private knownImage: Image | undefined = undefined;
  private readonly services = new Map<unknown, unknown>();
  private isClosed = false;
  private collections = 0;
  private safepoints = 0;

  constructor(parts: RuntimeParts) {
    const { options, arena } = parts;
    this.options = options;
    this.host = parts.host;
    this.surroundings = parts.host.surroundings;
    this.startTime = parts.host.clock.uptime();
    this.scheduler = new Scheduler(this, parts.host.clock);
    this.arena = arena;
    this.openImage = parts.openImage;
    this.library = parts.library;
    this.log = parts.log;
    this.counts = options.printMessageCounts ? new MessageCounts() : undefined;
    this.metadata = new BumpSpace(arena, "Metaspace", Region.metadata, Region.bytecode);
    this.bytecodeSpace = new BumpSpace(arena, "Metaspace", Region.bytecode, Region.branchProfiles, BranchProfile.taken);
    this.heap = new Heap(arena, options.maxHeapSize, this, options.container);
    this.offHeap = offHeapSpace(arena, this.heap.end);
    this.monitors = new Monitors(this);
    this.objects = new Objects(this);
    this.bootLoader = new Loader(0, this.heap.roots.add(NULL), "boot");
    this.loaders.set(0, this.bootLoader);
    this.archive = parts.restore?.(this);
    this.nextLoaderId = this.loaders.size;
    if (this.archive === undefined) this.bootLoader.provisionalModule = new Module("java.base", this.bootLoader);
    this.engine = parts.createEngine(this, this.archive);
    parts.beforeLoading?.(this);

    // The classes that `Class` itself needs get their mirrors afterwards.
    this.classClass = this.bootClass("java/lang/Class");
    this.mirrorKlassOffset = this.classClass.offsetOf(ClassField.klass);
    if (this.archive === undefined) this.createFirstObjects();
    this.strings = new Strings(this);
    this.strings.literals.saved = this.archive?.literals;
    this.lastOutOfMemoryError = this.namedRoot("lastOutOfMemoryError");
    if (this.archive !== undefined) return;
    const error = this.objects.allocate(this.bootClass("java/lang/OutOfMemoryError"));
    this.objects.setRef(error, ThrowableField.detailMessage, this.strings.create("Java heap space"));
    arena.setInt(this.lastOutOfMemoryError, error);
  }

  private createFirstObjects(): void {
    const { arena } = this;
    for (const klass of this.classes as Klass[]) createMirror(this, klass);
    for (let type = BasicType.boolean; type <= BasicType.long; type++) {
      this.primitiveClasses[type] = buildPrimitiveClass(this, type);
      arena.setInt(Global.primitiveArrays + 4 * type, arrayClassOf(this, this.primitiveClasses[type]).address);
    }
    this.primitiveClasses[BasicType.void] = buildPrimitiveClass(this, BasicType.void);
    arena.setInt(Global.staticBase + ObjectLayout.klass, this.bootClass("java/lang/Object").address);
  }

  /** The class library. A short run from a snapshot never opens it. */
  get image(): Image {
    this.knownImage ??= this.openImage();
    return this.knownImage;
  }

  /** As the VM's log lines give it. */
  get uptime(): string {
    return `${((this.host.clock.uptime() - this.startTime) / 1000).toFixed(3)}s`;
  }

  /** This VM's one instance of a class that keeps state for natives. If it has a `dispose` method, `close` calls it. */
  service<Service>(type: new (vm: Runtime) => Service): Service {
    let service = this.services.get(type) as Service | undefined;
    if (service === undefined) {
      service = new type(this);
      this.services.set(type, service);
    }
    return service;
  }

  /** Gives back all that the VM holds of the process's: descriptors, sockets, timers, signal handlers and code. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    // The newest goes first, since it may use older ones.
    for (const service of [...this.services.values()].reverse()) (service as { dispose?(): void }).dispose?.();
    this.nativeInterface?.close();
    // A whole process is about to exit, and need not wait for the engine's thread.
    if (this.surroundings.isEmbedded) this.engine.close();
    this.knownImage?.close();
  }

  /** Loads a class that the library must have. It is not initialized. */
  bootClass(name: string): Klass {
    const klass = findBootClass(this, name);
    if (klass === undefined) throw exception("NoClassDefFoundError", name);
    return klass;
  }

  /** A root that lasts through a snapshot. It starts as null. */
  namedRoot(name: string): Root {
    let root = this.namedRoots.get(name);
    if (root === undefined) {
      root = this.heap.roots.add(NULL);
      this.namedRoots.set(name, root);
    }
    return root;
  }

  /** What a root holds; null for the root 0. */
  root(root: Root): Ref {
    return this.arena.ref(root);
  }

  klassAt(record: KlassRecord): Klass {
    return this.klassById(this.arena.int(record + KlassLayout.id));
  }

  klassById(id: number): Klass {
    return this.classes[id] ?? (this.archive as Archive).klass(id);
  }

  moduleById(id: number): Module {
    return this.modules[id] ?? (this.archive as Archive).module(id);
  }

  klassOf(object: Ref): Klass {
    return this.klassAt(this.arena.klassRecord(object + ObjectLayout.klass));
  }

  mirrorOf(klass: Klass): Ref {
    return this.arena.ref(klass.mirror);
  }

  /** The class that a `Class` object stands for. */
  klassOfMirror(mirror: Ref): Klass {
    return this.klassAt(this.arena.klassRecord(nonNull(mirror) + this.mirrorKlassOffset));
  }

  methodAt(record: MethodRecord): Method {
    return this.methodById(this.arena.int(record + MethodLayout.id));
  }

  methodById(id: number): Method {
    return this.methods[id] ?? (this.archive as Archive).method(id);
  }

  recordOf(method: Method): MethodRecord {
    return method.record || createRecord(this, method);
  }

  /** The namespace of a `ClassLoader`, or of the boot loader for null. */
  loaderOf(object: Ref): Loader {
    if (object === NULL) return this.bootLoader;
    const id = this.objects.getInt(object, LoaderField.loaderId);
    if (id !== 0) return this.loaders.get(id) as Loader;
    const { name, loader: definer } = this.klassOf(object);
    const builtIn = definer.isBoot && name.startsWith("jdk/internal/loader/ClassLoaders$");
    const role = !builtIn ? "user" : name.endsWith("PlatformClassLoader") ? "platform" : "application";
    const loader = new Loader(this.nextLoaderId++, this.heap.roots.add(object), role);
    if (role === "user") loader.group = this.unloader.createGroup(loader);
    loader.group?.roots.push(loader.object);
    loader.unnamedModule.object = this.heap.roots.add(
      this.objects.getRef(object, LoaderField.unnamedModule),
      loader.group?.roots,
    );
    this.loaders.set(loader.id, loader);
    this.objects.setInt(object, LoaderField.loaderId, loader.id);
    return loader;
  }

  exceptionClass(error: JavaException): Klass {
    return error.ref === NULL ? this.bootClass(error.className) : this.klassOf(error.ref);
  }

  /** Whether something caught in TypeScript is a Java exception of the boot class `className`, or of a subclass. */
  isException(error: unknown, className: string): error is JavaException & { readonly matched: true } {
    return error instanceof JavaException && this.exceptionClass(error).isSubclassOf(this.bootClass(className));
  }

  /** A point at which objects may move. In the stress mode, they do. */
  safepoint(): void {
    if (!this.heap.stressed || ++this.safepoints % this.options.collectEvery !== 0) return;
    this.heap.collect(this.collections % STRESS_FULL_EVERY === 0, "Stress");
  }

  visitRoots(visit: RefMapper): void {
    for (const thread of this.scheduler.threads) visitThread(thread, visit);
    this.monitors.visitRoots(visit);
    this.nativeInterface?.visitRoots(visit);
  }

  sweepWeakRoots(survivor: RefMapper, isFull: boolean): void {
    this.strings.sweep(survivor, isFull);
    for (const table of this.weakTables) table.sweep(survivor);
  }

  releasePages(at: Address, length: number): boolean {
    this.engine.clearPages(at, length);
    // Only an engine that knows the arena's address can do it.
    return this.arena.base !== 0;
  }

  collected(collection: Collection): void {
    const { full, cause, usedBefore, milliseconds } = collection;
    if (this.options.verboseGc) {
      const [before, after, capacity] = [usedBefore, this.heap.used, this.heap.capacity].map(
        (size) => `${Math.floor(size / MB)}M`,
      );
      const pause = `Pause ${full ? "Full" : "Young"} (${cause}) ${before}->${after}(${capacity}) ${milliseconds.toFixed(3)}ms`;
      this.log(`[${this.uptime}][info][gc] GC(${this.collections}) ${pause}`);
    }
    this.collections++;
    if (full) this.unloader.sweep();
    for (const listener of this.collectionListeners) listener(collection);
  }
}
