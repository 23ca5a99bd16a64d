// A profile is the common core (`natives/`) with the additions of one platform (`unix/`, `windows/`) and of each release up to its
// own (`java17/`, `java21/`, `java25/`).
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import type { LibraryProfile, Platform, Release } from "../runtime/library/profile.ts";
import type { NativeFunction, NativeTable } from "../runtime/natives.ts";
import { exception } from "../runtime/objects/exceptions.ts";
import { coreNatives } from "./natives/index.ts";

/** The native methods that one part of a profile brings. */
export interface Natives {
  readonly tables: readonly NativeTable[];
  /** Tables that start-up does not need. They are built, and their code loaded, only for a method that is not found sooner. */
  readonly lateTables: readonly (() => readonly NativeTable[])[];
}

export interface Profile extends LibraryProfile {
  /** The additions, and then the core. */
  readonly parts: readonly Natives[];
}

/** The first part that has a native serves it. A library never asks for one that its release has dropped. */
export function composeProfile(release: Release, platform: Platform, additions: readonly Natives[]): Profile {
  const parts = [...additions, coreNatives];
  let natives: NativeIndex | undefined;
  return {
    release,
    platform,
    parts,
    findNative(method) {
      natives ??= new NativeIndex(parts);
      return findNative(natives, method);
    },
  };
}

/** The tables by class, in the order of their parts. */
class NativeIndex {
  private readonly byClass = new Map<string, NativeTable[]>();
  private readonly unbuilt: Natives["lateTables"][number][];

  constructor(parts: readonly Natives[]) {
    for (const { tables } of parts) this.add(tables);
    this.unbuilt = parts.flatMap(({ lateTables }) => lateTables);
  }

  find(className: string, key: string): NativeFunction | undefined {
    for (;;) {
      const table = this.byClass.get(className)?.find(({ functions }) => key in functions);
      if (table !== undefined) return table.functions[key];
      const build = this.unbuilt.shift();
      if (build === undefined) return undefined;
      this.add(build());
    }
  }

  private add(tables: readonly NativeTable[]): void {
    for (let i = 0; i < tables.length; i++) {
      const known = this.byClass.get(tables[i].className);
      if (known === undefined) this.byClass.set(tables[i].className, [tables[i]]);
      else known.push(tables[i]);
    }
  }
}

function findNative(natives: NativeIndex, method: Method): NativeFunction | undefined {
  const { owner } = method;
  if (!isLibraryClass(owner)) return undefined;
  const key = method.name + method.descriptor;
  const native = natives.find(owner.name, key);
  if (native !== undefined) return native;
  if (owner.module.name !== "java.desktop") return undefined;
  // `initIDs` only looks up fields for AWT's C code. Without it, even `Rectangle` and `Color` could not initialize.
  if (key === "initIDs()V") return () => {};
  throw exception("UnsatisfiedLinkError", `Cortado does not support AWT: '${method.sourceName}'`);
}

/** The application loader also defines some of the library's modules, its tools. */
export const isLibraryClass = ({ loader, module }: Klass): boolean =>
  loader.isTrusted || (loader.role === "application" && module.location?.startsWith("jrt:/") === true);
