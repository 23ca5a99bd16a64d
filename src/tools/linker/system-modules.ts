// The library does not parse and resolve its modules at start-up: `SystemModulesMap` hands it the result, from classes
// that were generated when the image was linked. An image with other modules needs them anew.
import { Acc } from "../../classfile/access.ts";
import { ClassWriter, type Expression, NULL_VALUE } from "../../classfile/class-writer.ts";
import {
  ModuleFlag,
  type ModuleInfo,
  type PackageAccess,
  type Provides,
  type Requires,
  Resolution,
} from "../../classfile/module-info.ts";
import type { Resource } from "./image-writer.ts";
import type { ModuleGraph } from "./module-graph.ts";

const PACKAGE = "jdk/internal/module";
const SYSTEM_MODULES = `${PACKAGE}/SystemModules`;
const BUILDER = `${PACKAGE}/Builder`;
const DESCRIPTOR = "java/lang/module/ModuleDescriptor";
const STRING = "Ljava/lang/String;";
const OBJECT = "Ljava/lang/Object;";
const SET = "Ljava/util/Set;";

/** Whether a resource of `java.base` is one that `systemModuleClasses` replaces. */
export const isSystemModuleClass = (path: string): boolean =>
  path === `${SYSTEM_MODULES}Map.class` || path.startsWith(`${SYSTEM_MODULES}$`);

/** Every module must know its packages. */
export function systemModuleClasses(graph: ModuleGraph): Resource[] {
  const all = describeModules(`${SYSTEM_MODULES}$all`, graph);
  const defaults = describeModules(`${SYSTEM_MODULES}$default`, graph.defaults());
  const map = new ClassWriter(`${SYSTEM_MODULES}Map`);
  map.method(Acc.STATIC, `allSystemModules()L${SYSTEM_MODULES};`, map.construct(all.name, "()V"));
  map.method(Acc.STATIC, `defaultSystemModules()L${SYSTEM_MODULES};`, map.construct(defaults.name, "()V"));
  for (const name of ["moduleNames", "classNames"]) {
    map.method(Acc.STATIC, `${name}()[${STRING}`, map.array("java/lang/String", []));
  }
  return [all, defaults, map].map((w) => ({ module: "java.base", path: `${w.name}.class`, bytes: w.bytes() }));
}

function describeModules(name: string, graph: ModuleGraph): ClassWriter {
  const w = new ClassWriter(name, [SYSTEM_MODULES]);
  // The library expects `java.base` to be the first module.
  const modules = graph.modules.toSorted((a, b) => Number(b.name === "java.base") - Number(a.name === "java.base"));
  const table = (method: string, type: string, row: (module: ModuleInfo, index: number) => Expression): void =>
    w.method(Acc.PUBLIC, `${method}()[L${type};`, w.array(type, modules.map(row)));

  const packages = modules.flatMap((module) => module.packages ?? []);
  const hasIncubators = modules.some(({ resolution }) => resolution & Resolution.WARN_INCUBATING);
  w.method(Acc.PUBLIC, "hasSplitPackages()Z", w.int(Number(new Set(packages).size < packages.length)));
  w.method(Acc.PUBLIC, "hasIncubatorModules()Z", w.int(Number(hasIncubators)));
  table("moduleDescriptors", DESCRIPTOR, (module, index) => {
    // Each descriptor is built by a method of its own, so that no method can outgrow the limit on size.
    const key = `descriptor${index}()L${DESCRIPTOR};`;
    w.method(Acc.PRIVATE | Acc.STATIC, key, descriptor(w, module));
    return w.callStatic(name, key);
  });
  table("moduleTargets", `${PACKAGE}/ModuleTarget`, ({ targetPlatform }) =>
    targetPlatform ? w.construct(`${PACKAGE}/ModuleTarget`, `(${STRING})V`, w.string(targetPlatform)) : NULL_VALUE,
  );
  // Module hashes tie together modules that come from different files. These modules share one file, and need none.
  table("moduleHashes", `${PACKAGE}/ModuleHashes`, () => NULL_VALUE);
  table("moduleResolutions", `${PACKAGE}/ModuleResolution`, ({ resolution }) =>
    resolution ? w.construct(`${PACKAGE}/ModuleResolution`, "(I)V", w.int(resolution)) : NULL_VALUE,
  );
  const entry = `entry(${OBJECT}${OBJECT})Ljava/util/Map$Entry;`;
  const reads = modules.map((module) =>
    w.callInterfaceStatic("java/util/Map", entry, w.string(module.name), stringSet(w, graph.reads(module))),
  );
  const ofEntries = "ofEntries([Ljava/util/Map$Entry;)Ljava/util/Map;";
  const map = w.callInterfaceStatic("java/util/Map", ofEntries, w.array("java/util/Map$Entry", reads));
  w.method(Acc.PUBLIC, "moduleReads()Ljava/util/Map;", map);
  return w;
}

function descriptor(w: ClassWriter, module: ModuleInfo): Expression {
  let builder = w.construct(BUILDER, `(${STRING})V`, w.string(module.name));
  const set = (method: string, type: string, value: Expression): void => {
    builder = w.callVirtual(BUILDER, `${method}(${type})L${BUILDER};`, builder, value);
  };
  const directives = <T>(kind: Directive, list: readonly T[], parts: (item: T) => [string, Expression][]): void => {
    const type = `${DESCRIPTOR}$${kind}`;
    const items = list.map(parts).map((args) => {
      const key = `new${kind}(${args.map(([parameter]) => parameter).join("")})L${type};`;
      return w.callStatic(BUILDER, key, ...args.map(([, value]) => value));
    });
    if (items.length > 0) set(kind.toLowerCase(), `[L${type};`, w.array(type, items));
  };
  const modifiers = (kind: Directive, flags: number): [string, Expression] => {
    const constants = modifiersOf(kind, flags).map((name) => w.enumConstant(`${DESCRIPTOR}$${kind}$Modifier`, name));
    return [SET, collection(w, "java/util/Set", constants)];
  };
  const text = (value: string): [string, Expression] => [STRING, w.string(value)];

  for (const name of modifiersOf("Module", module.flags)) set(name.toLowerCase(), "Z", w.int(1));
  directives("Requires", module.requires, ({ flags, name, compiledVersion }) => [
    modifiers("Requires", flags),
    text(name),
    ...(compiledVersion === undefined ? [] : [text(compiledVersion)]),
  ]);
  for (const kind of ["Exports", "Opens"] as const) {
    directives(kind, kind === "Exports" ? module.exports : module.opens, ({ flags, source, targets }) => {
      const parts = [modifiers(kind, flags), text(source)];
      return targets.length === 0 ? parts : [...parts, [SET, stringSet(w, targets)]];
    });
  }
  directives("Provides", module.provides, ({ service, providers }) => {
    const names = providers.map((provider) => w.string(provider));
    return [text(service), ["Ljava/util/List;", collection(w, "java/util/List", names)]];
  });
  set("uses", SET, stringSet(w, module.uses));
  set("packages", SET, stringSet(w, module.packages ?? []));
  if (module.version !== undefined) set("version", ...text(module.version));
  if (module.mainClass !== undefined) set("mainClass", ...text(module.mainClass));
  return w.callVirtual(BUILDER, `build(I)L${DESCRIPTOR};`, builder, w.int(descriptorHash(module)));
}

/** `Set.of` or `List.of`. Up to two elements are kept without an array. */
function collection(w: ClassWriter, type: string, elements: Expression[]): Expression {
  return elements.length <= 2
    ? w.callInterfaceStatic(type, `of(${OBJECT.repeat(elements.length)})L${type};`, ...elements)
    : w.callInterfaceStatic(type, `of([${OBJECT})L${type};`, w.array("java/lang/Object", elements));
}

function stringSet(w: ClassWriter, texts: readonly string[]): Expression {
  const elements = texts.map((text) => w.string(text));
  return collection(w, "java/util/Set", elements);
}

type Directive = "Requires" | "Exports" | "Opens" | "Provides";

function modifiersOf(kind: Directive | "Module", flags: number): string[] {
  const own = kind === "Module" ? (["OPEN"] as const) : kind === "Requires" ? (["TRANSITIVE", "STATIC"] as const) : [];
  return [...own, "SYNTHETIC" as const, "MANDATED" as const].filter((name) => flags & ModuleFlag[name]);
}

const combine = (factor: number, values: readonly number[], start = 0): number =>
  values.reduce((hash, value) => (Math.imul(hash, factor) + value) | 0, start);

function stringHash(text = ""): number {
  const units = text.split("").map((unit) => unit.charCodeAt(0));
  return combine(31, units);
}

const setHash = <T>(items: readonly T[], hash: (item: T) => number): number => combine(1, items.map(hash));
const stringSetHash = (texts: readonly string[]): number => setHash(texts, stringHash);

/** Computes `ModuleDescriptor.hashCode` ahead of time, which saves that work at every start. */
function descriptorHash(module: ModuleInfo): number {
  const requires = ({ name, flags, compiledVersion }: Requires): number => {
    const parts = [stringHash(name), stringSetHash(modifiersOf("Requires", flags))];
    return combine(43, compiledVersion === undefined ? parts : [...parts, stringHash(compiledVersion)]);
  };
  const access = ({ flags, source, targets }: PackageAccess): number =>
    combine(43, [stringSetHash(modifiersOf("Exports", flags)), stringHash(source), stringSetHash(targets)]);
  const provides = ({ service, providers }: Provides): number =>
    combine(43, [stringHash(service), combine(31, providers.map(stringHash), 1)]);
  const unparsedVersion = 0;
  const hash = combine(43, [
    stringHash(module.name),
    stringSetHash(modifiersOf("Module", module.flags)),
    setHash(module.requires, requires),
    stringSetHash(module.packages ?? []),
    setHash(module.exports, access),
    setHash(module.opens, access),
    stringSetHash(module.uses),
    setHash(module.provides, provides),
    stringHash(module.version),
    unparsedVersion,
    stringHash(module.mainClass),
  ]);
  return hash || -1;
}
