// Lays out a `lib/modules` file, in the format that `classfile/image.ts` describes. The library's own reader also wants
// directories, which are resources too: "/modules/<module>/<folder>" lists the locations of its children, and
// "/packages/<package>" the modules that have such a folder.

import { encodeModifiedUtf8 } from "../../classfile/class-writer.ts";
import { Attribute, HASH_MULTIPLIER, hashName, IMAGE_MAGIC, IMAGE_VERSION } from "../../classfile/image.ts";

export interface Resource {
  readonly module: string;
  /** Such as `java/lang/Object.class`. */
  readonly path: string;
  readonly bytes: Uint8Array;
}

interface Entry {
  readonly name: string;
  /** Module, parent, base and extension. */
  readonly parts: readonly string[];
  /** A directory's contents can be made only when every entry has a location. */
  readonly size: number;
  readonly contents: () => Uint8Array;
}

/** The pieces of the file, in order. Resources keep their order, which decides how well the file compresses. */
export function writeImage(resources: readonly Resource[]): Uint8Array[] {
  const strings = new Strings();
  const locationOf = new Map<string, number>();
  const entries = [...resources.map(resourceEntry), ...directoryEntries(resources, strings, locationOf)];

  // The location at 0 is the empty one.
  const locations: number[] = [Attribute.End];
  let position = 0;
  for (const { name, parts, size } of entries) {
    locationOf.set(name, locations.length);
    const values = [...parts.map((part) => strings.offsetOf(part)), position, 0, size];
    for (const [i, value] of values.entries()) appendAttribute(locations, Attribute.Module + i, value);
    locations.push(Attribute.End);
    position += size;
  }
  const contents = entries.map((entry) => entry.contents());

  const { redirect, slots } = perfectHash([...locationOf.keys()]);
  const offsets = slots.map((name) => (name === undefined ? 0 : (locationOf.get(name) as number)));
  const tables = [padded(locations), padded(strings.bytes)];
  const header = [IMAGE_MAGIC, IMAGE_VERSION, 0, entries.length, slots.length, tables[0].length, tables[1].length];
  return [words(header), words(redirect), words(offsets), ...tables, ...contents];
}

class Strings {
  readonly bytes: number[] = [];
  private readonly offsets = new Map<string, number>();

  constructor() {
    // The format fixes the offsets of these two strings.
    this.offsetOf("");
    this.offsetOf("class");
  }

  offsetOf(text: string): number {
    let offset = this.offsets.get(text);
    if (offset === undefined) {
      offset = this.bytes.length;
      this.offsets.set(text, offset);
      this.bytes.push(...encodeModifiedUtf8(text), 0);
    }
    return offset;
  }
}

const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf("/")));

function resourceEntry({ module, path, bytes }: Resource): Entry {
  const file = path.slice(path.lastIndexOf("/") + 1);
  const [, base, extension] = /^(.*)\.([^.]+)$/s.exec(file) ?? ["", file, ""];
  const parts = [module, parentOf(path), base, extension];
  return { name: `/${module}/${path}`, parts, size: bytes.length, contents: () => bytes };
}

function directoryEntries(resources: readonly Resource[], strings: Strings, locationOf: Map<string, number>): Entry[] {
  const children = new Map<string, string[]>([
    ["/modules", []],
    ["/packages", []],
  ]);
  const link = (child: string, folder: string): void => {
    if (!children.has(folder)) {
      children.set(folder, []);
      link(folder, parentOf(folder));
    }
    children.get(folder)?.push(child);
  };
  /** For each package, whether each module's folder of that name holds a class. */
  const packages = new Map<string, Map<string, boolean>>();
  for (const { module, path } of resources) {
    link(`/${module}/${path}`, parentOf(`/modules/${module}/${path}`));
    if (path.startsWith("META-INF/")) continue;
    for (let folder = parentOf(path), isOwn = true; folder !== ""; folder = parentOf(folder), isOwn = false) {
      const modules = packages.get(folder) ?? new Map<string, boolean>();
      packages.set(folder, modules.set(module, isOwn || modules.get(module) === true));
    }
  }

  const entries: Entry[] = [];
  const add = (name: string, count: number, values: () => number[]): void => {
    const [, module, base] = /^\/(\w+)\/(.*)$/s.exec(name) ?? ["", "", name];
    entries.push({ name, parts: [module, "", base, ""], size: 4 * count, contents: () => words(values()) });
  };
  for (const [folder, modules] of packages) {
    const name = `/packages/${folder.replaceAll("/", ".")}`;
    children.get("/packages")?.push(name);
    const pairs = [...modules].flatMap(([module, hasFiles]) => [hasFiles ? 0 : 1, strings.offsetOf(module)]);
    add(name, pairs.length, () => pairs);
  }
  for (const [name, names] of children) {
    add(name, names.length, () => names.sort().map((child) => locationOf.get(child) as number));
  }
  return entries;
}

function appendAttribute(locations: number[], kind: Attribute, value: number): void {
  if (value === 0) return;
  const length = Math.ceil((32 - Math.clz32(value)) / 8);
  locations.push((kind << 3) | (length - 1));
  for (let shift = 8 * (length - 1); shift >= 0; shift -= 8) locations.push((value >>> shift) & 0xff);
}

/** A search that takes more seeds than this has met two names that no seed separates in a table of this length. */
const SEED_LIMIT = 10_000;

/** Names that share a first hash get a seed that sends each to a free slot. The others take the slots left over. */
function perfectHash(
  names: string[],
  length = names.length | 1,
): { redirect: number[]; slots: (string | undefined)[] } {
  const buckets = Array.from({ length }, (_, index) => ({ index, names: [] as string[] }));
  for (const name of names) buckets[hashName(name, HASH_MULTIPLIER) % length].names.push(name);
  const redirect = new Array<number>(length).fill(0);
  const slots = new Array<string | undefined>(length).fill(undefined);
  let free = 0;
  for (const bucket of buckets.sort((a, b) => b.names.length - a.names.length)) {
    if (bucket.names.length === 1) {
      free = slots.indexOf(undefined, free);
      slots[free] = bucket.names[0];
      redirect[bucket.index] = ~free;
    }
    for (let seed = 1; bucket.names.length > 1 && redirect[bucket.index] === 0; seed++) {
      if (seed > SEED_LIMIT) return perfectHash(names, length + 2);
      const chosen = bucket.names.map((name) => hashName(name, seed) % length);
      if (chosen.some((slot, i) => slots[slot] !== undefined || chosen.indexOf(slot) !== i)) continue;
      for (const [i, slot] of chosen.entries()) slots[slot] = bucket.names[i];
      redirect[bucket.index] = seed;
    }
  }
  return { redirect, slots };
}

function words(values: number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * values.length));
  for (const [i, value] of values.entries()) view.setInt32(4 * i, value, true);
  return new Uint8Array(view.buffer);
}

function padded(bytes: number[]): Uint8Array {
  const result = new Uint8Array((bytes.length + 3) & ~3);
  result.set(bytes);
  return result;
}
