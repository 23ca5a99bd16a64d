import { nodeFiles } from "../../host/node/files.ts";
import { nodePlatform } from "../../host/node/platform.ts";
import { probeJar } from "../../host/node/zip/jar-probe.ts";
import { launcherError } from "./launcher-exit.ts";

const { pathSeparator, fileSeparator } = nodePlatform;

/** Replaces each `folder/*` with the JARs in that folder, in order of name. */
export function expandWildcards(classPath: string): string {
  return classPath.split(pathSeparator).flatMap(expandEntry).join(pathSeparator);
}

/** NTFS's order, in which `java.exe` finds the JARs. */
const byUpperCase = (one: string, other: string): number => (one.toUpperCase() < other.toUpperCase() ? -1 : 1);

function expandEntry(entry: string): string[] {
  const isWildcard = entry === "*" || entry.endsWith("/*") || entry.endsWith(`${fileSeparator}*`);
  if (!isWildcard || nodeFiles.exists(entry)) return [entry];
  const folder = entry.slice(0, -1);
  let names: string[];
  try {
    names = nodeFiles.listNames(folder || ".");
  } catch {
    return [entry];
  }
  const jars = names.filter((name) => /\.(jar|JAR)$/.test(name) && !name.includes(pathSeparator));
  jars.sort(fileSeparator === "/" ? undefined : byUpperCase);
  // An entry that matches nothing stays, because an empty one would mean the current folder.
  return jars.length > 0 ? jars.map((name) => folder + name) : [entry];
}

/** Refuses what `java -jar` refuses before it starts a VM. The class library judges the rest. */
export function checkJar(path: string): void {
  const isJar = probeJar(path);
  if (isJar === undefined) throw launcherError(`Unable to access jarfile ${path}`);
  if (!isJar) throw launcherError(`Invalid or corrupt jarfile ${path}`);
}
