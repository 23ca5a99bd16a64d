// The boot snapshot: finds one in the cache folder or makes it, and starts a runtime from it.
import type { Host } from "../../host/host.ts";
import type { CachedFile } from "../../host/node/cache.ts";
import { attempt } from "../../host/posix/errors.ts";
import { UnfitArchive } from "../../runtime/archive.ts";
import type { LibraryProfile } from "../../runtime/library/profile.ts";
import type { VmOptions } from "../../runtime/options.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { reportingFailure } from "../boot.ts";
import { findCacheFolder } from "../hosts.ts";
import { createRuntime } from "../runtimes.ts";
import { buildSnapshot } from "./build.ts";
import { Snapshot } from "./format.ts";
import { Recipe } from "./recipe.ts";
import { SnapshotArchive } from "./restore.ts";
import { resume } from "./resume.ts";

export interface Restored {
  readonly runtime: Runtime;
  /** Whether this VM had to make the snapshot. */
  readonly isNew: boolean;
  /** Takes the place of `boot`. */
  resume(thread: Thread): Steps<boolean>;
  close(): void;
}

/** Undefined if the VM has to boot. */
export function restoreRuntime(options: VmOptions, host: Host, library: LibraryProfile): Restored | undefined {
  const recipe = Recipe.of(options, host, library.release);
  const folder = recipe && findCacheFolder(host);
  if (recipe === undefined || folder === undefined) return undefined;

  const unfit: string[] = [];
  const built: string[] = [];
  let name = "";
  const find = (hasFallenBack: boolean): CachedFile | undefined => {
    name = recipe.fileName(hasFallenBack);
    return unfit.includes(name) ? undefined : folder.open(name);
  };
  const build = (): CachedFile | undefined => {
    const outcome = folder.prepare() ? attempt(() => buildSnapshot(options, host, library, recipe, folder)) : undefined;
    if (outcome === undefined) return undefined;
    name = recipe.fileName(outcome.hasFallenBack);
    built.push(name);
    return folder.write(name, outcome.parts) ? folder.open(name) : undefined;
  };

  for (;;) {
    const file = find(false) ?? find(true) ?? build();
    // An empty file says that there can be no snapshot, which spares later runs the attempt.
    if (file === undefined || file.size === 0) {
      file?.close();
      return undefined;
    }
    const snapshot = new Snapshot(file);
    const { contents } = snapshot;
    // The library can only have read a property if its name is among the strings that its code has used.
    const literals = snapshot.names(contents.literals, () => true);
    if (recipe.promote((key) => literals?.get(key) === true)) {
      file.close();
      continue;
    }
    try {
      return {
        runtime: createRuntime(options, host, library, (state) => new SnapshotArchive(state, snapshot)),
        isNew: built.length > 0,
        resume: (thread) => reportingFailure(thread, resume(thread, contents.process, recipe.late)),
        close: () => file.close(),
      };
    } catch (error) {
      file.close();
      if (!(error instanceof UnfitArchive)) throw error;
      if (built.includes(name)) return undefined;
      unfit.push(name);
    }
  }
}
