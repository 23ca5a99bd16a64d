// The JARs and folders of a class path, for the commands that read classes without running them.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { delimiter, join, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { ZipArchive } from "../host/node/zip/zip-archive.ts";
import { expandWildcards } from "../vm/options/class-path.ts";
import { CommandError, warn } from "./command.ts";

export interface Archive {
  readonly location: string;
  readonly isFolder: boolean;
  /** The paths of the archive's files, with slashes between folders. */
  readonly names: readonly string[];
  read(name: string): Buffer;
}

function openArchive(path: string): Archive {
  const location = resolve(path);
  const stats = statSync(location, { throwIfNoEntry: false });
  if (stats === undefined) throw new CommandError(`${path} does not exist`);
  if (!stats.isDirectory()) return openJar(location, readFileSync(location));
  const names = readdirSync(location, { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(join(location, name), { throwIfNoEntry: false })?.isFile())
    .map((name) => name.replaceAll(sep, "/"));
  return { location, isFolder: true, names, read: (name) => readFileSync(join(location, name)) };
}

export function openJar(location: string, bytes: Buffer): Archive {
  const guarded = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw new CommandError(`${location} is not a valid JAR: ${(error as Error).message}`);
    }
  };
  const zip = guarded(() => new ZipArchive(bytes));
  const names = zip.names().filter((name) => !name.endsWith("/"));
  return { location, isFolder: false, names, read: (name) => guarded(() => zip.read(name) as Buffer) };
}

/** The main section of a JAR's manifest, with its keys in lower case. */
export function manifestOf(archive: Archive): Map<string, string> {
  const name = archive.names.find((each) => each.toUpperCase() === "META-INF/MANIFEST.MF");
  // A line may be continued in the middle of a character, so the bytes are joined before they are decoded.
  const raw = name === undefined ? "" : archive.read(name).toString("latin1");
  const [main] = raw.replace(/\r\n?/g, "\n").replaceAll("\n ", "").split("\n\n");
  const lines = Buffer.from(main, "latin1")
    .toString()
    .matchAll(/^([\w-]+): (.*)$/gm);
  return new Map(Array.from(lines, ([, key, value]) => [key.toLowerCase(), value.trim()]));
}

/** The entries of a class path as `java` takes one, with `lib/*` expanded. */
export const splitClassPath = (classPath: string): string[] =>
  expandWildcards(classPath)
    .split(delimiter)
    .filter((entry) => entry !== "");

/**
 * Opens `paths`, each followed by what its manifest's Class-Path names and `follows` allows, as a class loader does. The
 * entries that are passed over are added to `lost`.
 */
export function openClassPath(
  paths: readonly string[],
  follows: (path: string, entry: string, from: Archive) => boolean = () => true,
  lost: string[] = [],
): Archive[] {
  const archives = new Map<string, Archive>();
  const visit = (path: string): void => {
    if (archives.has(resolve(path))) return;
    const archive = openArchive(path);
    archives.set(archive.location, archive);
    if (archive.isFolder) return;
    for (const entry of manifestOf(archive).get("class-path")?.match(/\S+/g) ?? []) {
      const target = locate(entry, archive.location);
      if (target === undefined) warn(`${entry}, on the Class-Path of ${archive.location}, does not exist`);
      if (target !== undefined && follows(target, entry, archive)) visit(target);
      else lost.push(entry);
    }
  };
  paths.forEach(visit);
  return [...archives.values()];
}

function locate(url: string, base: string): string | undefined {
  try {
    const path = resolve(fileURLToPath(new URL(url, pathToFileURL(base))));
    statSync(path);
    return path;
  } catch {
    return undefined;
  }
}
