// Reads classes from folders and JARs, for the boot loader, which cannot use the class library to do it.
import { readFileSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { Surroundings } from "./surroundings.ts";

type Reader = (path: string) => Uint8Array | undefined;

/** As on any class path, an entry that is missing or damaged holds nothing. */
export class SearchPath {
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

const open = (location: string): Reader =>
  statSync(location).isDirectory() ? (path) => readFileSync(join(location, path)) : openZip(readFileSync(location));

/** Offsets in the record that ends a ZIP file, in an entry of its directory, and in the header before an entry's data. */
enum End {
  directorySize = 12,
  directoryOffset = 16,
}

enum Entry {
  method = 10,
  compressedSize = 20,
  nameLength = 28,
  extraLength = 30,
  commentLength = 32,
  headerOffset = 42,
  name = 46,
}

enum Header {
  nameLength = 26,
  extraLength = 28,
  name = 30,
}

function openZip(zip: Buffer): Reader {
  const end = zip.lastIndexOf("PK\x05\x06");
  const directory = end - zip.readUInt32LE(end + End.directorySize);
  // Offsets count from the start of the archive, which need not be the start of the file.
  const origin = directory - zip.readUInt32LE(end + End.directoryOffset);
  const entries = new Map<string, number>();
  for (let at = directory; at < end; ) {
    const nameEnd = at + Entry.name + zip.readUInt16LE(at + Entry.nameLength);
    entries.set(zip.toString("utf8", at + Entry.name, nameEnd), at);
    at = nameEnd + zip.readUInt16LE(at + Entry.extraLength) + zip.readUInt16LE(at + Entry.commentLength);
  }
  return (path) => {
    const entry = entries.get(path);
    if (entry === undefined) return undefined;
    const header = origin + zip.readUInt32LE(entry + Entry.headerOffset);
    const start =
      header +
      Header.name +
      zip.readUInt16LE(header + Header.nameLength) +
      zip.readUInt16LE(header + Header.extraLength);
    const data = zip.subarray(start, start + zip.readUInt32LE(entry + Entry.compressedSize));
    const isStored = zip.readUInt16LE(entry + Entry.method) === 0;
    return isStored ? data : (require("node:zlib") as typeof import("node:zlib")).inflateRawSync(data);
  };
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
