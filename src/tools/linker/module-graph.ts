import { ClassFile } from "../../classfile/class-file.ts";
import type { Image } from "../../classfile/image.ts";
import { ModuleFlag, type ModuleInfo, Resolution, readModuleInfo } from "../../classfile/module-info.ts";

/** A set of modules, resolved as `java.lang.module` resolves them. Results are in order of name. */
export class ModuleGraph {
  private readonly byName: Map<string, ModuleInfo>;

  constructor(readonly modules: readonly ModuleInfo[]) {
    this.byName = new Map(modules.map((module) => [module.name, module]));
  }

  static of(image: Image): ModuleGraph {
    const files = image.resources().filter(({ path }) => path === "module-info.class");
    return new ModuleGraph(files.map((file) => readModuleInfo(new ClassFile(file.read()))));
  }

  has(name: string): boolean {
    return this.byName.has(name);
  }

  get names(): string[] {
    return [...this.byName.keys()].sort();
  }

  /** Those of `roots` that exist, and all that they require at run time. */
  closure(roots: Iterable<string>): ModuleGraph {
    const found = new Set(["java.base", ...roots]);
    for (const name of found) {
      for (const requires of this.byName.get(name)?.requires ?? []) {
        if (!(requires.flags & ModuleFlag.STATIC)) found.add(requires.name);
      }
    }
    return new ModuleGraph([...found].sort().flatMap((name) => this.byName.get(name) ?? []));
  }

  /** What a program on the class path gets: the modules that export an API, and the providers of services in use. */
  defaults(): ModuleGraph {
    const isRoot = ({ exports, resolution }: ModuleInfo): boolean =>
      !(resolution & Resolution.DO_NOT_RESOLVE_BY_DEFAULT) && exports.some(({ targets }) => targets.length === 0);
    let resolved = this.closure(this.modules.filter(isRoot).map(({ name }) => name));
    for (;;) {
      const used = new Set(resolved.modules.flatMap(({ uses }) => uses));
      const providers = this.modules.filter(({ provides }) => provides.some(({ service }) => used.has(service)));
      if (providers.every(({ name }) => resolved.has(name))) return resolved;
      resolved = this.closure([...resolved.names, ...providers.map(({ name }) => name)]);
    }
  }

  /** The modules that `module` reads: those it requires, and those that they pass on. */
  reads(module: ModuleInfo): string[] {
    const found = new Set(module.requires.map(({ name }) => name));
    for (const name of found) {
      for (const requires of this.byName.get(name)?.requires ?? []) {
        if (requires.flags & ModuleFlag.TRANSITIVE) found.add(requires.name);
      }
    }
    return [...found].filter((name) => this.has(name)).sort();
  }
}
