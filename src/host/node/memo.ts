// Remembers in the cache folder what was worked out from files, for as long as those files stay as they were.
import { type Stats, statSync } from "node:fs";
import { BUILD } from "../build.ts";
import { attempt } from "../posix/errors.ts";
import { type CacheFolder, cacheName, fileStamp, hasSettled } from "./cache.ts";

/** Subjects share 256 files, so that programs in temporary folders do not fill the cache folder. */
const HEX_DIGITS_OF_FILE = 2;
/** How many answers a file keeps for the other subjects that share it. */
const OTHERS_KEPT = 16;

/** A value, and the stamp of each file that was looked at for it. */
type Answer = [value: unknown, stamps: [path: string, stamp: string][]];

function stampOf(stats: Stats | undefined): string {
  if (!stats?.isFile()) return stats?.isDirectory() ? "folder" : "";
  return fileStamp(stats);
}

export class Memo {
  private readonly stats = new Map<string, Stats | undefined>();
  private readonly used = new Map<string, Answer>();
  private saved: Map<string, Answer> | undefined;
  private folder: CacheFolder | undefined;
  /** The files that the answer in the making depends on. */
  private consulted: Set<string> | undefined;
  private hasNews = false;

  /** The answers on one `subject` are read and written together. Without a subject, nothing is remembered. */
  constructor(
    private readonly subject: string | undefined,
    private readonly findFolder: () => CacheFolder | undefined,
  ) {}

  /** Undefined for what cannot be reached. An answer depends on a file's contents, but only on a folder's existence. */
  stat(path: string): Stats | undefined {
    this.consulted?.add(path);
    if (!this.stats.has(path)) {
      const stats = path.includes("\0") ? undefined : attempt(() => statSync(path, { throwIfNoEntry: false }));
      this.stats.set(path, stats);
    }
    return this.stats.get(path);
  }

  /** `compute` must call `stat` for a file before it reads it, must give plain data, and must not call `recall`. */
  recall<Value>(question: string, compute: () => Value): Value {
    const key = cacheName("", `${BUILD} ${question}`);
    const known = (this.saved ?? this.load()).get(key);
    if (known?.[1].every(([path, stamp]) => stampOf(this.stat(path)) === stamp)) {
      this.used.set(key, known);
      return known[0] as Value;
    }
    const consulted = new Set<string>();
    this.consulted = consulted;
    const value = compute();
    this.consulted = undefined;
    const files = [...consulted].map((path) => [path, this.stat(path)] as const);
    if (files.every(([, stats]) => !stats?.isFile() || hasSettled(stats))) {
      this.used.set(key, [value, files.map(([path, stats]) => [path, stampOf(stats)])]);
      this.hasNews = true;
    }
    return value;
  }

  save(): void {
    if (!this.hasNews) return;
    const others = [...(this.saved ?? [])].filter(([key]) => !this.used.has(key)).slice(0, OTHERS_KEPT);
    this.folder?.write(this.name, [Buffer.from(JSON.stringify([...this.used, ...others]))]);
  }

  private get name(): string {
    return cacheName("memo", cacheName("", this.subject ?? "").slice(-HEX_DIGITS_OF_FILE));
  }

  private load(): Map<string, Answer> {
    if (this.subject !== undefined && BUILD !== undefined) this.folder = this.findFolder();
    this.saved = new Map(JSON.parse(this.folder?.read(this.name)?.toString() ?? "[]"));
    return this.saved;
  }
}
