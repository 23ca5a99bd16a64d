// Makes a smaller class library out of a larger one, as `jlink` would, but from data files alone.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { Image } from "../../classfile/image.ts";
import { type LibraryPlatform, PLATFORMS } from "../../host/node/carried.ts";
import { copyTree } from "../../host/node/copy-tree.ts";
import {
  type FeatureRelease,
  featureRelease,
  imagePath,
  LibraryError,
  libraryPlatform,
  libraryVersion,
  openImageFile,
  releaseProperty,
} from "../../host/node/library.ts";
import { writeCommands } from "../../host/node/stand-in.ts";
import { JDK_COMMANDS } from "../../vm/commands.ts";
import { type Resource, writeImage } from "./image-writer.ts";
import { ModuleGraph } from "./module-graph.ts";
import { repackSymbols } from "./symbols.ts";
import { isSystemModuleClass, systemModuleClasses } from "./system-modules.ts";

/** The files and folders that each module reads from `java.home`. */
const DATA: Readonly<Record<string, readonly string[]>> = {
  "java.base": [
    "conf/net.properties",
    "conf/security",
    "lib/classlist",
    "lib/jrt-fs.jar",
    "lib/security",
    "lib/tzdb.dat",
    "lib/tzmappings",
  ],
  "java.desktop": [
    "conf/sound.properties",
    "lib/fontconfig.bfc",
    "lib/psfont.properties.ja",
    "lib/psfontj2d.properties",
  ],
  "java.logging": ["conf/logging.properties"],
  "java.xml": ["conf/jaxp.properties", "conf/jaxp-strict.properties", "conf/jaxp-strict.properties.template"],
};

/** A class library that is open for reading. */
export class Library {
  readonly image: Image;
  readonly graph: ModuleGraph;
  readonly release: FeatureRelease;
  readonly platform: LibraryPlatform;

  constructor(readonly home: string) {
    this.release = featureRelease(home);
    this.image = new Image(openImageFile(home));
    this.graph = ModuleGraph.of(this.image);
    this.platform = this.findPlatform();
  }

  /** `java.base` names its target, such as "windows-amd64", also where the `release` file does not. */
  private findPlatform(): LibraryPlatform {
    const target = this.graph.modules.find(({ name }) => name === "java.base")?.targetPlatform;
    const system = target?.split("-")[0] ?? libraryPlatform(this.home);
    if (system === "linux" || system === "windows") return system;
    const name = target ?? releaseProperty(this.home, "OS_NAME");
    throw new LibraryError(
      `${this.home} is a build for ${name}. Cortado runs the one for Linux, on macOS too, or for Windows.`,
    );
  }

  /** The name of the build, such as "17.0.15+6-Debian-1deb12u1". */
  get version(): string {
    return releaseProperty(this.home, "JAVA_RUNTIME_VERSION") ?? libraryVersion(this.home) ?? `${this.release}`;
  }

  /**
   * Writes `modules` to the new folder `target`, which must stand beside the launcher. `arrange` may reorder the resources
   * of each module. The result is a warning if the library is unfit to be published.
   */
  link(modules: ModuleGraph, target: string, arrange = (resources: Resource[]) => resources): string | undefined {
    mkdirSync(join(target, "lib"), { recursive: true });
    const release = readFileSync(join(this.home, "release"), "utf8").split(/\r?\n/);
    const lines = [
      ...release.filter((line) => !/^(MODULES=|OS_NAME=|$)/.test(line)),
      `OS_NAME="${PLATFORMS[this.platform].osName}"`,
      `MODULES="${modules.names.join(" ")}"`,
    ];
    writeFileSync(join(target, "release"), `${lines.join("\n")}\n`);
    for (const path of modules.names.flatMap((name) => [...(DATA[name] ?? []), `legal/${name}`])) {
      copyTree(join(this.home, path), join(target, path));
    }
    this.copyLicense(join(target, "legal/java.base"));
    const symbols = join(this.home, "lib/ct.sym");
    if (modules.has("jdk.compiler") && existsSync(symbols)) {
      writeFileSync(join(target, "lib/ct.sym"), repackSymbols(readFileSync(symbols)));
    }
    writeCommands(target, "../../cortado.cjs", JDK_COMMANDS);
    const resources = this.resourcesOf(modules);
    const arranged = modules.names.flatMap((name) => arrange(resources.filter(({ module }) => module === name)));
    const image = Buffer.concat(writeImage(arranged));
    // Last, because this file is what makes the folder a library.
    writeFileSync(imagePath(target), image);
    return this.unfitness(image);
  }

  /** conda's builds have both faults, and the path that they hold is that of their environment. */
  private unfitness(image: Buffer): string | undefined {
    const place = this.home.replace(/^(.{8,})[\\/]lib[\\/]jvm$/, "$1");
    const faults = [
      ...(this.version.includes("-internal") ? [`calls itself ${this.version}`] : []),
      ...(place.split(sep).length > 2 && image.includes(place) ? [`holds the path ${place}`] : []),
    ];
    if (faults.length === 0) return undefined;
    return `the library of ${this.home} ${faults.join(" and ")}, as every copy will. To publish, use a released build, such as Temurin's or Debian's`;
  }

  /**
   * The resources are sorted by name, which helps the tarball's compressor. They stay uncompressed, so they load at
   * full speed.
   */
  private resourcesOf(modules: ModuleGraph): Resource[] {
    const kept = this.image
      .resources()
      .filter(({ module, path }) => modules.has(module) && !(module === "java.base" && isSystemModuleClass(path)))
      .map(({ module, path, read }) => ({ module, path, bytes: read() }));
    const unlisted = modules.modules.find(({ name, packages }) => !packages && this.hasClasses(kept, name));
    if (unlisted) throw new LibraryError(`The module ${unlisted.name} in ${this.home} does not list its packages.`);
    const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
    return [...kept, ...systemModuleClasses(modules)].sort(
      (a, b) => compare(a.module, b.module) || compare(a.path, b.path),
    );
  }

  private hasClasses(resources: Resource[], name: string): boolean {
    return resources.some(({ module, path }) => module === name && path.includes("/") && path.endsWith(".class"));
  }

  /** Debian takes the licence out of `legal`, and keeps it with those of the system. */
  private copyLicense(target: string): void {
    for (const name of ["NOTICE", "DISCLAIMER"]) copyTree(join(this.home, name), join(target, name));
    if (existsSync(join(target, "LICENSE"))) return;
    copyTree(join(this.home, "docs/copyright"), join(target, "copyright"));
    copyTree("/usr/share/common-licenses/GPL-2", join(target, "LICENSE"));
  }
}
