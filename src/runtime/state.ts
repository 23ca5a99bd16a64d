// The first stage of a runtime: its settings, its memory, and its tables of classes, methods and loaders. That is enough
// to restore a snapshot and to load the boot loader's classes, but not to make their mirrors or to run Java.

import type { Image } from "../classfile/image.ts";
import type { Arena } from "../heap/arena.ts";
import { Heap } from "../heap/heap.ts";
import {
  KlassLayout,
  type KlassRecord,
  type MethodRecord,
  NULL,
  ObjectLayout,
  type Ref,
  Region,
} from "../heap/layout.ts";
import { BumpSpace, offHeapSpace, type RangeSpace, type Root } from "../heap/spaces.ts";
import type { Host } from "../host/host.ts";
import type { Surroundings } from "../host/surroundings.ts";
import type { Archive } from "./archive.ts";
import type { ClassVersionWatcher } from "./classes/class-loading.ts";
import { findBootClass } from "./classes/class-loading.ts";
import type { Klass } from "./classes/klass.ts";
import { Loader, Module } from "./classes/loader.ts";
import type { Method } from "./classes/method.ts";
import { BranchProfile, MethodLayout } from "./layout.ts";
import type { LibraryProfile } from "./library/profile.ts";
import { Namespace } from "./namespace.ts";
import { exception } from "./objects/exceptions.ts";
import type { VmOptions } from "./options.ts";

/** Where the boot loader looks besides the image. */
export interface BootSearch {
  /** Searches a module's patches, or with no module the appended boot class path. */
  find(module: string | undefined, path: string): { readonly location: string; readonly bytes: Uint8Array } | undefined;
}

/** What the floor above gives the first stage. */
export interface StateParts {
  readonly options: VmOptions;
  readonly host: Host;
  readonly arena: Arena;
  readonly library: LibraryProfile;
  readonly bootSearch: BootSearch | undefined;
  openImage(): Image;
  /** Writes a line of the VM's own to standard output. */
  log(line: string): void;
  /** Fills the arena, the heap and the loaders from a snapshot, which then stands in for loading the first classes. */
  restore?(state: RuntimeState): Archive;
}

export class RuntimeState {
  readonly options: VmOptions;
  readonly host: Host;
  /** The host's, which every path and every line of output goes through. */
  readonly surroundings: Surroundings;
  readonly arena: Arena;
  readonly library: LibraryProfile;
  readonly log: StateParts["log"];
  readonly heap: Heap;
  /** Class and method records, constant-pool caches and primitive static fields. */
  readonly metadata: BumpSpace;
  readonly bytecodeSpace: BumpSpace;
  /** Thread stacks, `Unsafe`'s memory and mapped files. */
  readonly offHeap: RangeSpace;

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
  /** The method-handle linkers made so far, by name and descriptor. */
  readonly linkers = new Namespace<Method>();
  readonly bootSearch: BootSearch | undefined;
  /** Gives each new class its mirror, and tells the engine. `Runtime.create` sets it, and completes the earlier classes. */
  completeClass: ((klass: Klass) => void) | undefined = undefined;

  /** On the host's clock. */
  readonly startTime: number;
  /** The snapshot that this VM has been restored from. */
  readonly archive: Archive | undefined = undefined;
  protected knownImage: Image | undefined = undefined;
  private readonly openImage: StateParts["openImage"];
  classVersions: ClassVersionWatcher | undefined = undefined;

  constructor(parts: StateParts) {
    const { options, arena } = parts;
    this.options = options;
    this.host = parts.host;
    this.surroundings = parts.host.surroundings;
    this.startTime = parts.host.clock.uptime();
    this.arena = arena;
    this.openImage = parts.openImage;
    this.library = parts.library;
    this.log = parts.log;
    this.bootSearch = parts.bootSearch;
    this.metadata = new BumpSpace(arena, "Metaspace", Region.metadata, Region.bytecode);
    this.bytecodeSpace = new BumpSpace(arena, "Metaspace", Region.bytecode, Region.branchProfiles, BranchProfile.taken);
    this.heap = new Heap(arena, options.maxHeapSize, parts.host, options.container);
    this.offHeap = offHeapSpace(arena, this.heap.end);
    this.bootLoader = new Loader(0, this.heap.roots.add(NULL), "boot");
    this.loaders.set(0, this.bootLoader);
    this.archive = parts.restore?.(this);
    if (this.archive === undefined) this.bootLoader.provisionalModule = new Module("java.base", this.bootLoader);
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

  methodAt(record: MethodRecord): Method {
    return this.methodById(this.arena.int(record + MethodLayout.id));
  }

  methodById(id: number): Method {
    return this.methods[id] ?? (this.archive as Archive).method(id);
  }
}
