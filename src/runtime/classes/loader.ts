import type { Root } from "../../heap/spaces.ts";
import { Namespace } from "../archive.ts";
import type { ClassGroup } from "./class-group.ts";
import type { Klass } from "./klass.ts";

/** A module, as access checks need it. The library tells the VM about each through `java.lang.Module`'s natives. */
export class Module {
  /** Its index in `Runtime.modules`. An unnamed module has none. */
  id = -1;
  /** The root that holds its `java.lang.Module`, or 0 until the library has made one. */
  object: Root = 0;
  version: string | undefined = undefined;
  location: string | undefined = undefined;
  /** An open or unnamed module exports every package. */
  isOpen: boolean;
  readonly reads = new Set<Module>();
  readsAllUnnamed = false;

  constructor(
    /** An unnamed module has none. */
    readonly name: string | undefined,
    readonly loader: Loader,
  ) {
    this.isOpen = name === undefined;
  }

  canRead(other: Module): boolean {
    if (this.name === undefined || other === this || other.name === "java.base") return true;
    return this.reads.has(other) || (other.name === undefined && this.readsAllUnnamed);
  }

  isExported(packageName: string, to: Module): boolean {
    if (this.isOpen || to === this) return true;
    const entry = this.loader.packages.get(packageName);
    if (entry === undefined) return false;
    return entry.toAll || (to.name === undefined && entry.toAllUnnamed) || entry.targets?.has(to) === true;
  }
}

/** A package of a named module, and the modules that it is exported to. */
export class Package {
  toAll = false;
  toAllUnnamed = false;
  targets: Set<Module> | undefined = undefined;

  constructor(readonly module: Module) {}
}

/** A class loader's namespace. */
export class Loader {
  /** The classes for which it is the defining or an initiating loader, by internal name. */
  readonly classes = new Namespace<Klass>();
  /** The packages of its named modules, by name with slashes. */
  readonly packages = new Namespace<Package>();
  readonly unnamedModule: Module = new Module(undefined, this);
  /** The named modules that have been defined to it since the VM started. */
  readonly modules: Module[] = [];
  /** None if it is never unloaded. */
  group: ClassGroup | undefined = undefined;
  /** Until the library defines its first module, every boot class belongs to this one. */
  provisionalModule: Module | undefined = undefined;

  constructor(
    /** Its key in `Runtime.loaders`. */
    readonly id: number,
    /** The root that holds its `ClassLoader`, which is null for the boot loader. */
    readonly object: Root,
    readonly role: "boot" | "platform" | "application" | "user",
  ) {}

  get isBoot(): boolean {
    return this.role === "boot";
  }

  /** Whether its classes are the library's. */
  get isTrusted(): boolean {
    return this.role === "boot" || this.role === "platform";
  }

  /** Lets go of its classes, once they are unloaded. */
  clear(): void {
    this.classes.clear();
    this.packages.clear();
    this.group = undefined;
    for (const module of this.modules.splice(0)) module.reads.clear();
  }

  moduleOf(packageName: string): Module {
    return this.packages.get(packageName)?.module ?? this.provisionalModule ?? this.unnamedModule;
  }
}
