// Class loaders, modules and packages. The library owns the Java objects, and these classes keep what loading and
// access checks need to know of them.
import type { Root } from "../../heap/spaces.ts";
import { Namespace } from "../namespace.ts";
import type { ClassGroup } from "./class-group.ts";
import type { Klass } from "./klass.ts";

/** A module, as access checks need it. The library tells the VM about each through `java.lang.Module`'s natives. */
export class Module {
  /** The index in `Runtime.modules`, or -1 for an unnamed module. */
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
    /** Undefined for an unnamed module. */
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
  /** The classes for which this is the defining or an initiating loader, by internal name. */
  readonly classes = new Namespace<Klass>();
  /** The packages of the loader's named modules, by name with slashes. */
  readonly packages = new Namespace<Package>();
  readonly unnamedModule: Module = new Module(undefined, this);
  /** The named modules that have been defined to the loader since the VM started. */
  readonly modules: Module[] = [];
  /** The group in which the loader's classes are unloaded. Undefined for a loader that stays for good. */
  group: ClassGroup | undefined = undefined;
  /** Until the library defines its first module, every boot class belongs to this stand-in for `java.base`. */
  provisionalModule: Module | undefined = undefined;

  constructor(
    /** The key in `Runtime.loaders`. */
    readonly id: number,
    /** The root that holds its `ClassLoader`, which is null for the boot loader. */
    readonly object: Root,
    readonly role: "boot" | "platform" | "application" | "user",
  ) {}

  get isBoot(): boolean {
    return this.role === "boot";
  }

  /** Whether the loader's classes are the library's. */
  get isTrusted(): boolean {
    return this.role === "boot" || this.role === "platform";
  }

  /** Lets go of the loader's classes, once they are unloaded. */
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
