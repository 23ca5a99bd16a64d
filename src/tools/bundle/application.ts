// The program that is to be bundled: its files, and how to start it.
import { basename, dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { type Archive, manifestOf, openClassPath } from "../archives.ts";
import { CommandError, warn } from "../command.ts";

export const contains = (folder: string, path: string): boolean => {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
};

export class Application {
  /** The main JAR comes first. */
  readonly archives: Archive[];
  readonly mainClass: string;
  /** Whether `-jar` starts the program, which also applies the rest of the manifest. */
  readonly runsAsJar: boolean;
  /** The Class-Path entries that do not exist, or that the bundle cannot carry. */
  readonly lostEntries: string[] = [];
  /** Where the class loader finds each class, by its internal name. */
  private readonly classes = new Map<string, [archive: Archive, file: string]>();
  private readonly manifest: Map<string, string>;
  private readonly roots: string[];
  /** The deepest folder that holds every archive. They keep their places below it, since manifests rely on them. */
  private readonly base: string;

  constructor(
    jar: string,
    classPath: readonly string[],
    mainClass: string | undefined,
    readonly release: number,
  ) {
    this.roots = [jar, ...classPath].map((path) => resolve(path));
    this.archives = openClassPath([jar, ...classPath], isPortable, this.lostEntries);
    if (this.archives[0].isFolder) throw new CommandError(`${jar} is a folder: bundle a JAR`);
    this.manifest = manifestOf(this.archives[0]);
    this.runsAsJar = classPath.length === 0 && mainClass === undefined;
    this.mainClass = mainClass ?? this.manifest.get("main-class") ?? "";
    if (this.mainClass === "") throw new CommandError(`${jar} has no Main-Class: name one with --main-class`);
    for (const archive of this.archives.toReversed())
      for (const [name, file] of classFilesOf(archive, release)) this.classes.set(name, [archive, file]);
    if (!this.classes.has(this.mainClass.replaceAll(".", "/"))) {
      throw new CommandError(`the main class ${this.mainClass} is not in ${jar} or on its class path`);
    }
    let base = dirname(this.roots[0]);
    for (const { location } of this.archives)
      while (!contains(base, dirname(location)) && base !== dirname(base)) base = dirname(base);
    this.base = base;
  }

  readClass(internalName: string): Buffer | undefined {
    const [archive, file = ""] = this.classes.get(internalName) ?? [];
    return archive?.read(file);
  }

  /** Where an archive goes, relative to the package's folder for them. */
  placeOf(location: string): string {
    return relative(this.base, location).replaceAll(sep, "/");
  }

  get classPath(): string[] {
    return this.roots.map((location) => this.placeOf(location));
  }

  /** From the JAR's file name: `My Tool-1.2.jar` gives `my-tool`. */
  get name(): string {
    const stem = basename(this.roots[0]).replace(/(-v?\d+(\.\d+)+.*)?\.\w+$/, "");
    const plain = stem.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
    return plain.replace(/[^a-z\d.]+/g, "-").replace(/^[-.]+|-+$/g, "") || "app";
  }

  /** From the manifest or the file name, filled up to npm's three numbers. */
  get version(): string {
    const stated = `${this.manifest.get("implementation-version") ?? ""} ${basename(this.roots[0])}`;
    const [, major = 1, minor = 0, patch = 0] = /(\d+)\.(\d+)(?:\.(\d+))?/.exec(stated) ?? [];
    return [major, minor, patch].map(Number).join(".");
  }
}

/** Each class's name and file. In a multi-release JAR, a later file takes the place of an earlier one. */
function classFilesOf(archive: Archive, feature: number): [name: string, file: string][] {
  const isMultiRelease = !archive.isFolder && manifestOf(archive).get("multi-release")?.toLowerCase() === "true";
  const latest = isMultiRelease ? feature : 0;
  return archive.names
    .flatMap((file) => {
      const [, release = 0, name] = /^(?:META-INF\/versions\/(\d+)\/)?(.+)\.class$/s.exec(file) ?? [];
      return name !== undefined && Number(release) <= latest ? { release: Number(release), name, file } : [];
    })
    .sort((a, b) => a.release - b.release)
    .map(({ name, file }) => [name, file]);
}

function isPortable(path: string, entry: string, from: Archive): boolean {
  // `Class-Path: .` is common, and would publish whatever lies beside the JAR.
  const problem = /^(\/|\w+:)/.test(entry) ? "is not relative" : contains(path, from.location) ? "holds the JAR" : "";
  if (problem) warn(`leaving out ${entry}, on the Class-Path of ${from.location}, which ${problem}; see --class-path`);
  return problem === "";
}
