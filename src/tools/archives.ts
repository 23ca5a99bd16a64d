// The JARs and folders of a class path, for the commands that read classes without running them.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { delimiter, join, resolve, sep } from "node:path";
import { classPathOf, locateEntry, readManifest } from "../host/node/zip/manifest.ts";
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
export const manifestOf = (archive: Archive): Map<string, string> => readManifest(archive.names, archive.read);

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
    for (const entry of classPathOf(manifestOf(archive))) {
      const target = locate(entry, archive.location);
      if (target === undefined) warn(`${entry}, on the Class-Path of ${archive.location}, does not exist`);
      if (target !== undefined && follows(target, entry, archive)) visit(target);
      else lost.push(entry);
    }
  };
  paths.forEach(visit);
  return [...archives.values()];
}

function locate(entry: string, jar: string): string | undefined {
  const path = locateEntry(entry, jar);
  return path !== undefined && existsSync(path) ? path : undefined;
}
