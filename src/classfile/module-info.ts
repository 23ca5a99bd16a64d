// What a `module-info.class` declares (JVMS 4.7.25). Packages and classes have dots in their names, as in the library.
import { u2 } from "./bytes.ts";
import type { ClassFile } from "./class-file.ts";
import { binaryName } from "./descriptor.ts";

/** The flags of a module and of its directives. */
export enum ModuleFlag {
  OPEN = 0x0020,
  TRANSITIVE = 0x0020,
  STATIC = 0x0040,
  SYNTHETIC = 0x1000,
  MANDATED = 0x8000,
}

/** The bits of the JDK's own attribute, ModuleResolution. */
export enum Resolution {
  DO_NOT_RESOLVE_BY_DEFAULT = 0x0001,
  WARN_INCUBATING = 0x0008,
}

export interface Requires {
  readonly name: string;
  readonly flags: number;
  readonly compiledVersion: string | undefined;
}

/** An `exports` or an `opens`. It is unqualified if it has no targets. */
export interface PackageAccess {
  readonly source: string;
  readonly flags: number;
  readonly targets: readonly string[];
}

export interface Provides {
  readonly service: string;
  readonly providers: readonly string[];
}

export interface ModuleInfo {
  readonly name: string;
  readonly flags: number;
  readonly version: string | undefined;
  readonly requires: readonly Requires[];
  readonly exports: readonly PackageAccess[];
  readonly opens: readonly PackageAccess[];
  readonly uses: readonly string[];
  readonly provides: readonly Provides[];
  /** Undefined without a ModulePackages attribute: the module's folders then tell its packages. */
  readonly packages: readonly string[] | undefined;
  readonly mainClass: string | undefined;
  readonly targetPlatform: string | undefined;
  readonly resolution: number;
}

export function readModuleInfo(file: ClassFile): ModuleInfo {
  const { bytes, pool } = file;
  let at = file.findAttribute("Module");
  const next = (): number => {
    at += 2;
    return u2(bytes, at - 2);
  };
  const list = <T>(read: () => T): T[] => Array.from({ length: next() }, read);
  const nameAt = (index: number): string => binaryName(pool.text(index));
  const name = (): string => nameAt(next());
  const optional = (index: number): string | undefined => (index === 0 ? undefined : pool.utf8(index));
  const access = (): PackageAccess => ({ source: name(), flags: next(), targets: list(name) });
  const mainClass = file.indexAttribute("ModuleMainClass");
  return {
    name: name(),
    flags: next(),
    version: optional(next()),
    requires: list(() => ({ name: name(), flags: next(), compiledVersion: optional(next()) })),
    exports: list(access),
    opens: list(access),
    uses: list(name),
    provides: list(() => ({ service: name(), providers: list(name) })),
    packages: file.indexListAttribute("ModulePackages")?.map(nameAt),
    mainClass: mainClass === 0 ? undefined : nameAt(mainClass),
    targetPlatform: optional(file.indexAttribute("ModuleTarget")),
    resolution: file.indexAttribute("ModuleResolution"),
  };
}
