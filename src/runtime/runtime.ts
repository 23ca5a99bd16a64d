// One VM, as the floors above see it. It is built in three stages, and each part is given only a stage that is complete.
// `RuntimeState` has the memory and the tables. The constructor adds the first classes, and the parts that need no more.
// `create` adds the heap's client and the engine, which need the whole.
import { type MethodRecord, NULL, type Ref } from "../heap/layout.ts";
import type { Root } from "../heap/spaces.ts";
import type { Collection } from "../heap/statistics.ts";
import type { RefMapper } from "../heap/tracing.ts";
import type { Archive } from "./archive.ts";
import { completeClass } from "./classes/class-builder.ts";
import type { Verdicts } from "./classes/class-loading.ts";
import { createFirstObjects, loadFirstClasses } from "./classes/first-classes.ts";
import type { Klass } from "./classes/klass.ts";
import { Loader } from "./classes/loader.ts";
import type { Method } from "./classes/method.ts";
import { createRecord } from "./classes/method-records.ts";
import { Unloader } from "./classes/unloading.ts";
import type { Continuations } from "./continuations/continuations.ts";
import { type Engine, NO_ENGINE } from "./engine.ts";
import { MessageCounts } from "./frames/message-counts.ts";
import { RuntimeHeapClient } from "./heap-client.ts";
import { ClassField, LoaderField } from "./library/fields.ts";
import { DispatchCache } from "./linking/dispatch-cache.ts";
import { LoaderConstraints } from "./linking/loader-constraints.ts";
import type { NativeInterface } from "./native-interface.ts";
import { JavaException, nonNull } from "./objects/exceptions.ts";
import { Objects } from "./objects/objects.ts";
import { Strings } from "./objects/strings.ts";
import type { Probe } from "./probe.ts";
import { RuntimeState, type StateParts } from "./state.ts";
import { Monitors } from "./threads/monitors.ts";
import { Scheduler } from "./threads/scheduler.ts";

/** In the stress mode, one collection in this many is a full one. */
const STRESS_FULL_EVERY = 256;

/** What the floor above gives a runtime. */
export interface RuntimeParts extends StateParts {
  /** The engine may keep `vm` and read its classes, but can link no method before it has been returned. */
  createEngine(vm: Runtime, archive: Archive | undefined): Engine;
}

export class Runtime extends RuntimeState {
  /** Only `create` assigns it. */
  engine: Engine = NO_ENGINE;
  readonly scheduler: Scheduler;
  readonly monitors: Monitors;
  readonly dispatch: DispatchCache;
  readonly constraints = new LoaderConstraints();
  readonly strings: Strings;
  readonly objects: Objects;
  readonly counts: MessageCounts | undefined;

  /** `java.lang.Class`. */
  readonly classClass: Klass;
  /** Where a `Class` object has its class's record. */
  readonly mirrorKlassOffset: number;
  /** Thrown when there is no room to make another. */
  readonly lastOutOfMemoryError: Root;
  /** JNI, once a program has asked for a library. */
  nativeInterface: NativeInterface | undefined = undefined;
  /** Set once a program uses continuations. */
  continuations: Continuations | undefined = undefined;
  verdicts: Verdicts | undefined = undefined;
  probe: Probe | undefined = undefined;
  /** Told of each collection. */
  readonly collectionListeners: ((collection: Collection) => void)[] = [];
  /** Tables that hold references weakly. During a collection, `survivor` gives null for each that has died. */
  readonly weakTables: { sweep(survivor: RefMapper): void }[] = [];

  private nextLoaderId = this.loaders.size;
  private readonly services = new Map<unknown, unknown>();
  private isClosed = false;
  private safepoints = 0;

  static create(parts: RuntimeParts): Runtime {
    const vm = new Runtime(parts);
    vm.heap.serve(new RuntimeHeapClient(vm));
    vm.engine = parts.createEngine(vm, vm.archive);
    vm.completeClass = (klass) => completeClass(vm, klass);
    if (vm.archive === undefined) createFirstObjects(vm);
    return vm;
  }

  private constructor(parts: StateParts) {
    super(parts);
    if (this.archive === undefined) loadFirstClasses(this);
    this.classClass = this.bootClass("java/lang/Class");
    this.mirrorKlassOffset = this.classClass.offsetOf(ClassField.klass);
    this.strings = new Strings(this);
    this.objects = new Objects(this, this.strings);
    this.lastOutOfMemoryError = this.namedRoot("lastOutOfMemoryError");
    this.scheduler = new Scheduler(this.heap, this.offHeap, this.host.clock);
    this.monitors = new Monitors(this.arena, this.scheduler);
    this.dispatch = new DispatchCache(this.arena, this.archive?.pairCount ?? 0);
    this.counts = this.options.printMessageCounts ? new MessageCounts() : undefined;
  }

  get unloader(): Unloader {
    return this.service(Unloader);
  }

  /** This VM's one instance of a class, made on first use. If it has a `dispose` method, `close` calls it. */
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

  mirrorOf(klass: Klass): Ref {
    return this.arena.ref(klass.mirror);
  }

  /** The class that a `Class` object stands for. */
  klassOfMirror(mirror: Ref): Klass {
    return this.klassAt(this.arena.klassRecord(nonNull(mirror) + this.mirrorKlassOffset));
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
    this.heap.collect(this.heap.statistics.count % STRESS_FULL_EVERY === 0, "Stress");
  }
}
