import { closeSync, existsSync, fstatSync, openSync, readdirSync, readSync } from "node:fs";
import { delimiter, sep } from "node:path";
import { LOCATOR_64_SIZE, ZipEnd, ZipSignature } from "../../host/zip-archive.ts";
import { launcherError } from "./launcher-exit.ts";

/** Replaces each `folder/*` with the JARs in that folder, in order of name. */
export function expandWildcards(classPath: string): string {
  return classPath.split(delimiter).flatMap(expandEntry).join(delimiter);
}

function expandEntry(entry: string): string[] {
  const isWildcard = entry === "*" || entry.endsWith("/*") || entry.endsWith(`${sep}*`);
  if (!isWildcard || existsSync(entry)) return [entry];
  const folder = entry.slice(0, -1);
  let names: string[];
  try {
    names = readdirSync(folder || ".");
  } catch {
    return [entry];
  }
  const jars = names.filter((name) => /\.(jar|JAR)$/.test(name) && !name.includes(delimiter)).sort();
  // An entry that matches nothing stays, because an empty one would mean the current folder.
  return jars.length > 0 ? jars.map((name) => folder + name) : [entry];
}

/** Refuses what `java -jar` refuses before it starts a VM. The class library judges the rest. */
export function checkJar(path: string): void {
  let file: number;
  try {
    file = openSync(path, "r");
  } catch {
    throw launcherError(`Unable to access jarfile ${path}`);
  }
  try {
    if (!hasManifest(file)) throw launcherError(`Invalid or corrupt jarfile ${path}`);
  } finally {
    closeSync(file);
  }
}

const LONGEST_COMMENT = 0xffff;

/** Works back from the end of the file, so that a shell script may stand in front of the archive. */
function hasManifest(file: number): boolean {
  const stats = fstatSync(file);
  if (!stats.isFile()) return false;
  const tailStart = Math.max(0, stats.size - (LOCATOR_64_SIZE + ZipEnd.comment + LONGEST_COMMENT));
  const tail = readAt(file, tailStart, stats.size - tailStart);
  for (let end = tail.length - ZipEnd.comment; end >= 0; end--) {
    if (tail.readUInt32LE(end) !== ZipSignature.End) continue;
    if (end + ZipEnd.comment + tail.readUInt16LE(end + ZipEnd.commentLength) !== tail.length) continue;
    // Zip64 keeps its sizes elsewhere, and is left to the class library.
    if (end >= LOCATOR_64_SIZE && tail.readUInt32LE(end - LOCATOR_64_SIZE) === ZipSignature.Locator64) return true;
    const size = tail.readUInt32LE(end + ZipEnd.directorySize);
    const start = tailStart + end - size;
    if (start < 0 || size >= 2 ** 31) return false;
    const directory = readAt(file, start, size);
    return directory.indexOf("PK\x01\x02") === 0 && directory.includes("META-INF/MANIFEST.MF");
  }
  return false;
}

function readAt(file: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(file, bytes, 0, length, position));
}
