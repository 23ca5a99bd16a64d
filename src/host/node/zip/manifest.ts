// What a JAR's manifest says, for the code that cannot ask the class library.
import { realpathSync } from "node:fs";
import { resolve } from "node:path";

/** The main section, with its keys in lower case. */
export function readManifest(
  names: readonly string[],
  read: (name: string) => Buffer | undefined,
): Map<string, string> {
  const name = names.find((each) => /^META-INF\/MANIFEST\.MF$/i.test(each));
  // A line may be continued in the middle of a character, so the bytes are joined before they are decoded.
  const raw = (name === undefined ? undefined : read(name))?.toString("latin1") ?? "";
  const [main] = raw.replace(/\r\n?/g, "\n").replaceAll("\n ", "").split("\n\n");
  const lines = Buffer.from(main, "latin1")
    .toString()
    .matchAll(/^([\w-]+): (.*)$/gm);
  return new Map(Array.from(lines, ([, key, value]) => [key.toLowerCase(), value.trim()]));
}

export const classPathOf = (manifest: ReadonlyMap<string, string>): string[] =>
  manifest.get("class-path")?.match(/\S+/g) ?? [];

/** The path that an entry of the Class-Path of `jar` stands for. Undefined if the entry names no local file. */
export function locateEntry(entry: string, jar: string): string | undefined {
  if (/^[\w.][\w./+-]*$/.test(entry)) return resolve(jar, "..", entry);
  const { fileURLToPath, pathToFileURL }: typeof import("node:url") = require("node:url");
  try {
    return resolve(fileURLToPath(new URL(entry, pathToFileURL(jar))));
  } catch {
    return undefined;
  }
}

/** The application's class loader resolves links before it follows a Class-Path. */
export const realPathOf = (jar: string): string => realpathSync.native(jar);
