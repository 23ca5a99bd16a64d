// A snapshot's file:
//
//   blobs     parts of the arena, class files and `ClassDetails`
//   entries   JSON texts, each parsed only when it is needed; the last is the `Contents`
//   ends      u4[count + 1]: 0, and then where each entry ends
//   trailer   u4 where the entries start, u4 count

import type { SavedHeap } from "../../heap/heap.ts";
import type { Address, MethodRecord } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import { PAGE_SIZE } from "../../host/machine-code.ts";
import type { CachedFile } from "../../host/node/cache.ts";
import type { Loader } from "../../runtime/classes/loader.ts";
import type { SavedNames } from "../../runtime/namespace.ts";

export type Blob = readonly [position: number, length: number];
/** A run of entries. */
export type Run = readonly [first: number, count: number];
/** A hash table whose buckets are entries, each with names and their values in turn. */
export type Table<Value> = Run & { readonly valueType?: Value };
/** A named module's id, or the complement of an unnamed one's loader's. */
export type ModuleId = number;
export const NO_CLASS = -1;

export interface Contents {
  readonly arena: readonly (readonly [Address, Blob])[];
  readonly heap: SavedHeap;
  readonly cardObjects: Blob;
  /** As `Archive.caches` gives them. */
  readonly caches: Blob;
  readonly metadataTop: Address;
  readonly bytecodeTop: Address;
  readonly pairCount: number;
  readonly namedRoots: [string, Root][];
  readonly engine: unknown;
  /** Each by id. */
  readonly classes: Run;
  readonly methods: Run;
  readonly modules: Run;
  readonly loaders: readonly LoaderEntry[];
  readonly primitiveClasses: readonly number[];
  readonly literals: Table<Root>;
  readonly linkers: Table<number>;
  readonly process: ProcessState;
}

/** What the library has asked of its process, and a new one has to do again. */
export interface ProcessState {
  /** The roots of their `java.lang.Thread`s, the main thread first. */
  readonly threads: readonly Root[];
  readonly signals: readonly [number: number, handler: number][];
}

export interface LoaderEntry {
  readonly object: Root;
  readonly role: Loader["role"];
  readonly unnamedModule: Root;
  readonly classes: Table<number>;
  readonly packages: Table<PackageEntry>;
}

export type PackageEntry = readonly [module: ModuleId, toAll: boolean, toAllUnnamed: boolean, targets: ModuleId[]];

export interface ModuleEntry {
  readonly name: string;
  readonly loader: number;
  readonly object: Root;
  readonly version: string | undefined;
  readonly location: string | undefined;
  readonly isOpen: boolean;
  readonly readsAllUnnamed: boolean;
  readonly reads: readonly ModuleId[];
}

/** The fields of a `Klass` that are plain data. */
export const PLAIN_FIELDS = [
  "address",
  "mirror",
  "state",
  "initializationError",
  "fieldsEnd",
  "instanceSize",
  "referenceOffsets",
  "vtableStart",
  "vtableEnd",
  "hasFinalizer",
  "isHidden",
  "isMagic",
  "needsVerification",
  "type",
  "protectionDomain",
  "signers",
] as const;

export type ClassEntry = readonly [
  name: string,
  flags: number,
  loader: number,
  superclass: number,
  interfaces: number[],
  element: number,
  /** Only a hidden class cannot find its own. */
  nestHost: number,
  plainFields: unknown[],
  knownOffsets: [string, number][],
  details: Blob,
];

/** A blob of JSON. It answers most questions about a class's members, so that its class file need not be parsed. */
export interface ClassDetails {
  readonly file: Blob | undefined;
  readonly fields: readonly FieldEntry[];
  /** A `methodKey` and then the index, for each method. One text is parsed far sooner than many. */
  readonly methodKeys: string;
  /** By index. The id of a method that has no record is -1. */
  readonly methodIds: readonly number[];
  readonly subtypes: readonly number[];
  /** A constant's root, or an adapter's appendix and method. */
  readonly resolved: readonly (readonly [key: number, root: Root, method?: number])[];
}

/** Neither a name nor a descriptor has a dot. With no descriptor, the result is how any key of that name starts. */
export const methodKey = (name: string, descriptor?: string): string =>
  descriptor === undefined ? `.${name}.(` : `.${name}.${descriptor}.`;

/** The rest of a `MemberInfo`. What the VM has added has none. */
export type InfoEntry = readonly [nameIndex: number, descriptorIndex: number, attributes: number] | null;

type FieldEntry = readonly [flags: number, name: string, descriptor: string, offset: number, info: InfoEntry];

export type MethodEntry = readonly [
  owner: number,
  index: number,
  flags: number,
  name: string,
  descriptor: string,
  record: MethodRecord,
  bytecode: Address,
  cache: Address,
  info: InfoEntry,
];

const TRAILER_SIZE = 8;
const NAMES_PER_BUCKET = 4;

/** Looks at few characters, since cold JavaScript runs it. Class names differ most towards their ends. */
function bucketOf(name: string, buckets: number): number {
  const { length } = name;
  let hash = length;
  for (let back = 1; back <= length; back += (back >> 1) + 1)
    hash = (hash * 31 + name.charCodeAt(length - back)) & 0xffffff;
  return hash % buckets;
}

export class SnapshotWriter {
  private readonly blobs: Uint8Array[] = [];
  private readonly entries: Buffer[] = [];
  private size = 0;

  blob(bytes: Uint8Array): Blob {
    this.blobs.push(bytes);
    this.size += bytes.length;
    return [this.size - bytes.length, bytes.length];
  }

  /** A blob that starts at a page of the file, and so can be mapped. */
  pages(bytes: Uint8Array): Blob {
    this.blob(new Uint8Array(-this.size & (PAGE_SIZE - 1)));
    return this.blob(bytes);
  }

  run(values: readonly unknown[]): Run {
    for (const value of values) this.entries.push(Buffer.from(JSON.stringify(value)));
    return [this.entries.length - values.length, values.length];
  }

  table<Value>(names: readonly string[], valueFor: (name: string) => Value): Table<Value> {
    const buckets = Array.from(
      { length: names.length === 0 ? 0 : Math.floor(names.length / NAMES_PER_BUCKET) | 1 },
      (): unknown[] => [],
    );
    for (const name of names) buckets[bucketOf(name, buckets.length)].push(name, valueFor(name));
    return this.run(buckets);
  }

  finish(contents: Contents): Uint8Array[] {
    this.run([contents]);
    const { entries } = this;
    const words = new Int32Array(entries.length + 1 + TRAILER_SIZE / 4);
    for (const [i, entry] of entries.entries()) words[i + 1] = words[i] + entry.length;
    words.set([this.size, entries.length], entries.length + 1);
    return [Buffer.concat(this.blobs), Buffer.concat(entries), new Uint8Array(words.buffer)];
  }
}

/** An open snapshot. */
export class Snapshot {
  readonly contents: Contents;
  private readonly entries: Buffer;
  private readonly ends: Int32Array;

  constructor(readonly file: CachedFile) {
    const [start, count] = new Int32Array(file.read(file.size - TRAILER_SIZE, TRAILER_SIZE).buffer);
    const endsSize = 4 * (count + 1);
    this.ends = new Int32Array(file.read(file.size - TRAILER_SIZE - endsSize, endsSize).buffer);
    this.entries = file.read(start, this.ends[count]);
    this.contents = this.entry([0, count], count - 1);
  }

  entry<Value>(run: Run, index: number): Value {
    const at = run[0] + index;
    return JSON.parse(this.entries.toString(undefined, this.ends[at], this.ends[at + 1]));
  }

  /** None for an empty table. */
  names<Saved, Value>(table: Table<Saved>, restore: (saved: Saved) => Value): SavedNames<Value> | undefined {
    if (table[1] === 0) return undefined;
    // Most names that are looked up are absent, and would have their buckets parsed again and again.
    const buckets = new Array<unknown[] | undefined>(table[1]);
    let names: string[] | undefined;
    return {
      get: (name) => {
        const index = bucketOf(name, table[1]);
        buckets[index] ??= this.entry<unknown[]>(table, index);
        const at = buckets[index].indexOf(name);
        return at < 0 ? undefined : restore(buckets[index][at + 1] as Saved);
      },
      names: () => {
        names ??= Array.from({ length: table[1] }, (_, i) => this.entry<unknown[]>(table, i))
          .flat()
          .filter((item) => typeof item === "string");
        return names;
      },
    };
  }
}
