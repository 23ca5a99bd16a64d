// Keeps the verifier's verdicts on an application's classes in the cache folder, by the SHA-256 of each class file.

import type { Premises } from "../classfile/verifier/assumptions.ts";
import type { Verdict } from "../classfile/verifier/verify.ts";
import { BUILD } from "../host/build.ts";
import { type CacheFolder, cacheName, openSha256 } from "../host/node/cache.ts";
import type { Verdicts } from "../runtime/classes/class-loading.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { findCacheFolder } from "./hosts.ts";

/** Checking this many bytes takes about as long as loading `node:crypto`, so a small program is simply checked. */
const BYTES_BEFORE_USE = 32 * 1024;
/** A file with more verdicts than this keeps only those that its last run used. */
const MAX_VERDICTS = 20_000;

/** Premises stay text until they are needed, and a class that has only passed the format checks has none. */
type Saved = Record<string, string | undefined>;

export class VerdictFile implements Verdicts {
  private seenBytes = 0;
  private folder: CacheFolder | undefined = undefined;
  private digest: ((bytes: Uint8Array) => string) | undefined = undefined;
  private saved: Saved = {};
  private readonly used = new Map<string, { verdict: Verdict; known: Premises | undefined }>();

  constructor(private readonly vm: Runtime) {}

  keyOf(bytes: Uint8Array): string | undefined {
    if (this.seenBytes < BYTES_BEFORE_USE) {
      this.seenBytes += bytes.length;
      if (this.seenBytes >= BYTES_BEFORE_USE) this.open();
    }
    return this.digest?.(bytes);
  }

  find(key: string): Verdict | undefined {
    const text = this.saved[key];
    return (
      this.used.get(key)?.verdict ??
      (text === undefined ? undefined : this.add(key, text === "" ? undefined : JSON.parse(text)))
    );
  }

  add(key: string, known?: Premises): Verdict {
    const verdict = { premises: known };
    this.used.set(key, { verdict, known });
    return verdict;
  }

  dispose(): void {
    const { folder, saved, used } = this;
    let hasNews = false;
    for (const [key, { verdict, known }] of used) {
      if (saved[key] !== undefined && verdict.premises === known) continue;
      saved[key] = verdict.premises === undefined ? "" : JSON.stringify(verdict.premises);
      hasNews = true;
    }
    if (!hasNews) return;
    const keys = Object.keys(saved).length > MAX_VERDICTS ? [...used.keys()].slice(0, MAX_VERDICTS) : undefined;
    folder?.write(this.name, [Buffer.from(JSON.stringify(saved, keys))]);
  }

  /** One file for each application keeps them small. Which class files are well formed depends on the release. */
  private get name(): string {
    const { properties, enablePreview } = this.vm.options;
    const paths = ["java.class.path", "jdk.module.path"].map((key) => properties.get(key));
    return cacheName("verdicts", `${BUILD} ${this.vm.library.release.classFileVersion} ${enablePreview} ${paths}`);
  }

  private open(): void {
    this.folder = findCacheFolder(this.vm.host);
    const bytes = this.folder?.read(this.name);
    if (bytes !== undefined) this.saved = JSON.parse(bytes.toString());
    else if (!this.folder?.prepare()) return;
    this.digest = openSha256();
  }
}
