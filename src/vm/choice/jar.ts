// A JAR, as the choice of a library reads it. Whatever is damaged counts as absent, and is left for the library to report.
import { packageOf } from "../../classfile/descriptor.ts";
import type { Need } from "../../host/node/library.ts";
import { classPathOf, readManifest } from "../../host/node/zip/manifest.ts";
import type { ZipArchive } from "../../host/node/zip/zip-archive.ts";
import { openZipFile } from "../../host/node/zip/zip-file.ts";
import { greatest, HEADER_SIZE, isNamed, isNewer, needOfClass } from "./needs.ts";
import type { Place } from "./walk.ts";

/** What a sample of a JAR's classes tells. It is plain data, to be remembered. */
export interface Survey {
  /** The manifest's Class-Path. */
  readonly classPath: string[];
  /** The classes that the manifest says start the program, by internal name. */
  readonly entryPoints: string[];
  /** Whether the JAR has the class that was asked about. */
  readonly hasClass: boolean;
  /** The newest class in the sample. */
  readonly newest: Need;
  /** What the JAR as a whole was built for. */
  readonly whole: Need;
  /** The most that a tree of packages was built for. A fat JAR has a tree for each library that went into it. */
  readonly tree: Need;
  /** The outermost packages that have classes. */
  readonly tops: string[];
  readonly providesServices: boolean;
  /** What `module-info.class` needs, which is read only on the module path. */
  readonly descriptor: Need;
}

/** A package, or one class, that is judged by its first class. */
interface Sample {
  readonly name: string;
  readonly weight: number;
  readonly need: Need;
}

/** Classes were built for a newer release if more than this share of them need it. */
const BULK = 0.75;
/** Up to this many classes are all read. Beyond that, one of each package is, and of a very large JAR not even that. */
const FEW_CLASSES = 24;
const MOST_SAMPLES = 400;

/** A launcher such as Spring Boot's is the Main-Class, and the manifest names the program's own under another key. */
const ENTRY_POINT = /^(start|(.+-)?main)-class$/;
const INNER_FOLDERS = ["BOOT-INF/classes/", "WEB-INF/classes/"];
/** A hyphen rules out META-INF/versions and module-info. */
const TOP_LEVEL_CLASS = /^[^-$.]+\.class$/;

function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** One root of a package hierarchy: an archive, or a folder in it. */
class Root implements Place {
  constructor(
    private readonly zip: ZipArchive,
    private readonly prefix = "",
  ) {}

  read(file: string, length?: number): Buffer | undefined {
    return unlessDamaged(() => this.zip.read(this.prefix + file, length));
  }

  sample(enablePreview: boolean): Sample[] {
    const { prefix } = this;
    const classes: string[] = [];
    for (const path of this.zip.names()) {
      const file = path.slice(prefix.length);
      if (path.startsWith(prefix) && TOP_LEVEL_CLASS.test(file)) classes.push(file.slice(0, -".class".length));
    }
    const groups = new Map<string, { name: string; weight: number }>();
    for (const name of classes) {
      const key = classes.length <= FEW_CLASSES ? name : packageOf(name);
      const group = groups.get(key);
      if (group === undefined) groups.set(key, { name, weight: 1 });
      else group.weight++;
    }
    const stride = Math.ceil(groups.size / MOST_SAMPLES);
    return [...groups.values()]
      .filter((_, i) => i % stride === 0)
      .flatMap(({ name, weight }) => {
        const need = needOfClass(this.read(`${name}.class`, HEADER_SIZE));
        if (!isNewer(need, enablePreview)) return { name, weight, need: greatest([]) };
        return isNamed(this.read(`${name}.class`), name) ? { name, weight, need } : [];
      });
  }
}

export class Jar implements Place {
  private readonly roots: Root[] = [];
  private readonly manifest: Map<string, string>;
  private readonly entryPoints: string[];
  private readonly providesServices: boolean;

  constructor(path: string, size: number) {
    const zip = unlessDamaged(() => openZipFile(path, size));
    const names = zip?.names() ?? [];
    if (zip !== undefined) this.roots.push(new Root(zip));
    this.providesServices = names.some((name) => name.startsWith("META-INF/services/"));
    this.manifest = readManifest(names, (name) => this.read(name));
    this.entryPoints = [...this.manifest].flatMap(([key, value]) =>
      ENTRY_POINT.test(key) ? value.replaceAll(".", "/") : [],
    );
    // Without a launcher to load them, JARs inside a JAR are only data.
    if (zip === undefined || this.entryPoints.length < 2) return;
    for (const folder of INNER_FOLDERS) this.roots.push(new Root(zip, folder));
    for (const name of names) {
      const inner = name.endsWith(".jar") ? unlessDamaged(() => zip.open(name)) : undefined;
      if (inner !== undefined) this.roots.push(new Root(inner));
    }
  }

  read(file: string): Buffer | undefined {
    let bytes: Buffer | undefined;
    for (const root of this.roots) bytes ??= root.read(file);
    return bytes;
  }

  survey(className: string | undefined, enablePreview: boolean): Survey {
    const samples = this.roots.map((root) => root.sample(enablePreview));
    const trees = samples.flatMap((each) => [...treesOf(each)]);
    const descriptor = needOfClass(this.roots[0]?.read("module-info.class", HEADER_SIZE));
    return {
      classPath: classPathOf(this.manifest),
      entryPoints: this.entryPoints,
      hasClass: className !== undefined && this.read(`${className}.class`) !== undefined,
      newest: greatest(samples.flat().map(({ need }) => need)),
      whole: greatest(samples.map(bulkNeed)),
      tree: greatest(trees.map(([, tree]) => bulkNeed(tree))),
      tops: trees.map(([top]) => top),
      providesServices: this.providesServices,
      descriptor,
    };
  }
}

function bulkNeed(samples: readonly Sample[]): Need {
  const weigh = (some: readonly Sample[]): number => some.reduce((sum, { weight }) => sum + weight, 0);
  const newer = samples.filter(({ need }) => isNewer(need, true));
  return greatest(weigh(newer) > BULK * weigh(samples) ? newer.map(({ need }) => need) : []);
}

/** Groups the samples by the outermost package around each that has classes. */
function treesOf(samples: readonly Sample[]): Map<string, Sample[]> {
  const packages = new Set(samples.map(({ name }) => packageOf(name)));
  const trees = new Map<string, Sample[]>();
  for (const sample of samples) {
    let top = packageOf(sample.name);
    for (let outer = top; outer !== ""; outer = packageOf(outer)) if (packages.has(outer)) top = outer;
    trees.set(top, [...(trees.get(top) ?? []), sample]);
  }
  return trees;
}
