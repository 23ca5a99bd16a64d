// Writes down a runtime that has come to rest.
import type { MemberInfo } from "../../classfile/class-file.ts";
import { type Address, Region } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Loader, Module, Package } from "../../runtime/classes/loader.ts";
import type { Method } from "../../runtime/classes/method.ts";
import type { Engine } from "../../runtime/engine.ts";
import { Adapter } from "../../runtime/linking/dynamic-linking.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import {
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
  type ProcessState,
  SnapshotWriter,
} from "./format.ts";

/** Enough for the engine's tables, which fill only the start of their region. */
const DISPATCH_TABLES_SIZE = 16 * 1024;

/** The heap must just have had a full collection. `engine` is the one whose code the snapshot holds. */
export function save(vm: Runtime, engine: Engine, process: ProcessState): Uint8Array[] {
  const { arena, heap, metadata, bytecodeSpace } = vm;
  const { oldStart, oldTop, cardObjects } = heap.spaces;
  const writer = new SnapshotWriter();
  const classes = vm.classes as Klass[];
  const methods = vm.methods as Method[];
  const { code, state } = engine.save(methods);
  const parts: (readonly [Address, Address])[] = [
    [Region.globals, Region.globals + 4096],
    [Region.dispatchTables, Region.dispatchTables + DISPATCH_TABLES_SIZE],
    [Region.pairCache, heap.roots.top],
    [metadata.start, metadata.top],
    [bytecodeSpace.start, bytecodeSpace.top],
    ...code,
    [4 * oldStart, 4 * oldTop],
  ];
  const { literals } = vm.strings;
  return writer.finish({
    arena: parts.map(([start, end]) => [start, writer.pages(arena.bytes(start, end - start))]),
    heap: heap.save(),
    cardObjects: writer.blob(new Uint8Array(cardObjects.buffer, 0, 4 * heap.spaces.usedCards)),
    caches: writer.blob(
      new Uint8Array(Int32Array.from(methods.flatMap(({ cache, siteCount }) => [cache, siteCount])).buffer),
    ),
    metadataTop: metadata.top,
    bytecodeTop: bytecodeSpace.top,
    pairCount: vm.dispatch.entries,
    namedRoots: [...vm.namedRoots],
    engine: state,
    classes: writer.run(classes.map((klass) => classEntry(writer, klass))),
    methods: writer.run(methods.map(methodEntry)),
    modules: writer.run((vm.modules as Module[]).map(moduleEntry)),
    loaders: Array.from(vm.loaders.values(), (loader) => loaderEntry(writer, loader)),
    primitiveClasses: Array.from(vm.primitiveClasses, idOf),
    literals: writer.table(literals.keys(), (text) => literals.get(text) as Root),
    linkers: writer.table(vm.linkers.keys(), (key) => (vm.linkers.get(key) as Method).id),
    process,
  });
}

const idOf = (klass: Klass | undefined): number => klass?.id ?? NO_CLASS;
const moduleId = ({ name, id, loader }: Module): ModuleId => (name === undefined ? ~loader.id : id);

const classEntry = (writer: SnapshotWriter, klass: Klass): ClassEntry => [
  klass.name,
  klass.flags,
  klass.loader.id,
  idOf(klass.superclass),
  klass.interfaces.map(idOf),
  idOf(klass.element),
  klass.isHidden ? idOf(klass.nestHost) : NO_CLASS,
  PLAIN_FIELDS.map((field) => klass[field]),
  [...(klass.knownOffsets ?? [])],
  writer.blob(Buffer.from(JSON.stringify(classDetails(writer, klass)))),
];

const infoEntry = (info: MemberInfo | undefined): InfoEntry =>
  info === undefined ? null : [info.nameIndex, info.descriptorIndex, info.attributes];

function classDetails(writer: SnapshotWriter, { file, fields, methods, subtypes, resolved }: Klass): ClassDetails {
  const kept: ClassDetails["resolved"][number][] = [];
  // Classes and members resolve to the same again, and so do failures.
  for (const [key, outcome] of resolved) {
    if (typeof outcome === "number") kept.push([key, outcome]);
    else if (outcome instanceof Adapter) kept.push([key, outcome.appendix, outcome.method.id]);
  }
  return {
    file: file && writer.blob(file.bytes),
    fields: fields.map(({ flags, name, descriptor, offset, info }) => [
      flags,
      name,
      descriptor,
      offset,
      infoEntry(info),
    ]),
    methodKeys: methods.map(({ name, descriptor }, index) => methodKey(name, descriptor) + index).join(""),
    methodIds: methods.map(({ id }) => id),
    subtypes: subtypes.map(idOf),
    resolved: kept,
  };
}

function methodEntry({ owner, index, flags, name, descriptor, record, bytecode, cache, info }: Method): MethodEntry {
  return [owner.id, index, flags, name, descriptor, record, bytecode, cache, infoEntry(info)];
}

function moduleEntry(module: Module): ModuleEntry {
  const { object, version, location, isOpen, readsAllUnnamed } = module;
  const reads = Array.from(module.reads, moduleId);
  return {
    name: module.name as string,
    loader: module.loader.id,
    object,
    version,
    location,
    isOpen,
    readsAllUnnamed,
    reads,
  };
}

const packageEntry = ({ module, toAll, toAllUnnamed, targets }: Package): PackageEntry => [
  moduleId(module),
  toAll,
  toAllUnnamed,
  Array.from(targets ?? [], moduleId),
];

const loaderEntry = (
  writer: SnapshotWriter,
  { object, role, unnamedModule, classes, packages }: Loader,
): LoaderEntry => ({
  object,
  role,
  unnamedModule: unnamedModule.object,
  classes: writer.table(classes.keys(), (name) => idOf(classes.get(name))),
  packages: writer.table(packages.keys(), (name) => packageEntry(packages.get(name) as Package)),
});
