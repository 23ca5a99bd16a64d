// Fills a new runtime from a snapshot. The arena is mapped or read at once, and the JavaScript side as it is asked for.

import { ClassFile, type MemberInfo } from "../../classfile/class-file.ts";
import { Region } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import { PAGE_SIZE } from "../../host/machine-code.ts";
import type { CachedFile } from "../../host/node/cache.ts";
import type { Archive, SavedClass } from "../../runtime/archive.ts";
import { Field } from "../../runtime/classes/field.ts";
import { Klass } from "../../runtime/classes/klass.ts";
import { Loader, Module, Package } from "../../runtime/classes/loader.ts";
import { Method } from "../../runtime/classes/method.ts";
import { Adapter } from "../../runtime/linking/dynamic-linking.ts";
import type { SavedNames } from "../../runtime/namespace.ts";
import type { RuntimeState } from "../../runtime/state.ts";
import { noMemory } from "../arena-size.ts";
import {
  type Blob,
  type ClassDetails,
  type ClassEntry,
  type InfoEntry,
  type LoaderEntry,
  type MethodEntry,
  type ModuleEntry,
  type ModuleId,
  methodKey,
  NO_CLASS,
  type PackageEntry,
  PLAIN_FIELDS,
  type Snapshot,
} from "./format.ts";

/** A smaller part of the arena is read sooner than it is mapped. */
const LEAST_MAPPED = 16 * PAGE_SIZE;
/** A class has fewer than 65,536 methods. */
const INDEX_DIGITS = 5;

// Entries are taken apart by index: destructuring an array runs an iterator, which is slow in cold code.
export class SnapshotArchive implements Archive {
  readonly literals: SavedNames<Root> | undefined;
  readonly pairCount: number;
  readonly engine: unknown;

  constructor(
    private readonly vm: RuntimeState,
    private readonly snapshot: Snapshot,
  ) {
    const { contents, file } = snapshot;
    for (const [start, [position, length]] of contents.arena) {
      if (!vm.arena.commit(start, length)) throw noMemory();
      // A file system may forbid running the code in its files.
      const isCode = start >= Region.code && start < Region.heap;
      const pages = vm.arena.bytes(start, length & -PAGE_SIZE);
      const isMapped = !isCode && length >= LEAST_MAPPED && vm.host.native?.copyLazily?.(pages, file.fd, position);
      const done = isMapped ? pages.length : 0;
      file.readInto(vm.arena.bytes(start + done, length - done), position + done);
    }
    vm.heap.restore(contents.heap, new Int32Array(file.read(...contents.cardObjects).buffer));
    vm.metadata.restore(contents.metadataTop);
    vm.bytecodeSpace.restore(contents.bytecodeTop);
    for (const [name, root] of contents.namedRoots) vm.namedRoots.set(name, root);
    vm.classes.length = contents.classes[1];
    vm.methods.length = contents.methods[1];
    vm.modules.length = contents.modules[1];
    for (const entry of contents.loaders) this.restoreLoader(entry, contents.loaders.indexOf(entry));
    contents.primitiveClasses.forEach((id, type) => {
      if (id !== NO_CLASS) vm.primitiveClasses[type] = this.klass(id);
    });
    vm.linkers.saved = snapshot.names(contents.linkers, (id) => vm.methodById(id));
    this.literals = snapshot.names(contents.literals, (root) => root);
    this.pairCount = contents.pairCount;
    this.engine = contents.engine;
  }

  klass(id: number): Klass {
    const { vm, snapshot } = this;
    const entry = snapshot.entry<ClassEntry>(snapshot.contents.classes, id);
    const superclass = entry[3] === NO_CLASS ? undefined : vm.klassById(entry[3]);
    const interfaces = entry[4].map((parent) => vm.klassById(parent));
    const klass = new Klass(entry[0], entry[1], this.loader(entry[2]), superclass, interfaces, undefined);
    vm.classes[id] = klass;
    klass.id = id;
    if (entry[5] !== NO_CLASS) klass.element = vm.klassById(entry[5]);
    if (entry[6] !== NO_CLASS) klass.nestHost = vm.klassById(entry[6]);
    const plain = klass as Record<(typeof PLAIN_FIELDS)[number], unknown>;
    for (let i = 0; i < PLAIN_FIELDS.length; i++) plain[PLAIN_FIELDS[i]] = entry[7][i];
    if (entry[8].length > 0) klass.knownOffsets = new Map(entry[8]);
    klass.saved = new Details(vm, snapshot.file, entry[9]);
    return klass;
  }

  method(id: number): Method {
    const { vm, snapshot } = this;
    const entry = snapshot.entry<MethodEntry>(snapshot.contents.methods, id);
    const method = new Method(
      vm.klassById(entry[0]),
      entry[1],
      entry[2],
      entry[3],
      memberInfo(entry[2], entry[8]),
      entry[4],
    );
    method.id = id;
    method.record = entry[5];
    method.bytecode = entry[6];
    method.cache = entry[7];
    vm.methods[id] = method;
    return method;
  }

  module(id: number): Module {
    const { vm, snapshot } = this;
    const { name, loader, reads, ...plain } = snapshot.entry<ModuleEntry>(snapshot.contents.modules, id);
    const module = Object.assign(new Module(name, this.loader(loader)), plain, { id });
    vm.modules[id] = module;
    for (const other of reads) module.reads.add(this.moduleFor(other));
    return module;
  }

  caches(): Int32Array {
    return new Int32Array(this.snapshot.file.read(...this.snapshot.contents.caches).buffer);
  }

  private loader(id: number): Loader {
    return this.vm.loaders.get(id) as Loader;
  }

  private moduleFor(id: ModuleId): Module {
    return id < 0 ? this.loader(~id).unnamedModule : this.vm.moduleById(id);
  }

  private restoreLoader(entry: LoaderEntry, id: number): void {
    const { vm, snapshot } = this;
    if (!vm.loaders.has(id)) vm.loaders.set(id, new Loader(id, entry.object, entry.role));
    const { unnamedModule, classes, packages } = this.loader(id);
    unnamedModule.object = entry.unnamedModule;
    classes.saved = snapshot.names(entry.classes, (klass) => vm.klassById(klass));
    packages.saved = snapshot.names(entry.packages, (saved) => this.restorePackage(saved));
  }

  private restorePackage(entry: PackageEntry): Package {
    const restored = new Package(this.moduleFor(entry[0]));
    restored.toAll = entry[1];
    restored.toAllUnnamed = entry[2];
    if (entry[3].length > 0) restored.targets = new Set(entry[3].map((id) => this.moduleFor(id)));
    return restored;
  }
}

const memberInfo = (flags: number, entry: InfoEntry): MemberInfo | undefined =>
  entry === null ? undefined : { flags, nameIndex: entry[0], descriptorIndex: entry[1], attributes: entry[2] };

class Details implements SavedClass {
  private known: ClassDetails | undefined = undefined;

  constructor(
    private readonly vm: RuntimeState,
    private readonly source: CachedFile,
    private readonly blob: Blob,
  ) {}

  file(): ClassFile | undefined {
    const { file } = this.details;
    return file && new ClassFile(this.source.readInto(new Uint8Array(file[1]), file[0]));
  }

  fields(owner: Klass): Field[] {
    return this.details.fields.map((entry, index) => {
      const field = new Field(owner, index, entry[0], entry[1], entry[2], memberInfo(entry[0], entry[4]));
      field.offset = entry[3];
      return field;
    });
  }

  findMethod(name: string, descriptor: string | undefined): number {
    const { methodKeys } = this.details;
    const key = methodKey(name, descriptor);
    const at = methodKeys.indexOf(key);
    if (at < 0) return -1;
    const digits = methodKeys.indexOf(".", at + key.length - 1) + 1;
    return Number.parseInt(methodKeys.slice(digits, digits + INDEX_DIGITS), 10);
  }

  linkedMethod(index: number): Method | undefined {
    const id = this.details.methodIds[index];
    return id < 0 ? undefined : this.vm.methodById(id);
  }

  subtypes(): Klass[] {
    return this.details.subtypes.map((id) => this.vm.klassById(id));
  }

  resolved(): Map<number, object | Root> {
    const resolved = new Map<number, object | Root>();
    for (const [key, root, method] of this.details.resolved)
      resolved.set(key, method === undefined ? root : new Adapter(this.vm.methodById(method), root));
    return resolved;
  }

  private get details(): ClassDetails {
    const { source, blob } = this;
    this.known ??= JSON.parse(source.readInto(Buffer.allocUnsafe(blob[1]), blob[0]).toString()) as ClassDetails;
    return this.known;
  }
}
