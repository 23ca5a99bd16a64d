// Reads classes from folders and JARs.

import { readFileSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { SearchPath } from "../host.ts";
import type { Surroundings } from "../surroundings.ts";
import { ZipArchive } from "./zip/zip-archive.ts";

type Reader = (path: string) => Uint8Array | undefined;

export class NodeSearchPath implements SearchPath {
  private readonly entries: { location: string; read: Reader }[];

  constructor(path: string, surroundings: Surroundings) {
    this.entries = path
      .split(delimiter)
      .filter((location) => location !== "")
      .map((location) => ({
        location,
        read: attempt(() => open(surroundings.resolve(location))) ?? (() => undefined),
      }));
  }

  find(path: string): { location: string; bytes: Uint8Array } | undefined {
    for (const { location, read } of this.entries) {
      const bytes = attempt(() => read(path));
      if (bytes !== undefined) return { location, bytes: new Uint8Array(bytes) };
    }
    return undefined;
  }
}

function open(location: string): Reader {
  if (statSync(location).isDirectory()) return (path) => readFileSync(join(location, path));
  const archive = new ZipArchive(readFileSync(location));
  return (path) => archive.read(path);
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
