// The boot snapshot: finds one in the cache folder or makes it, and starts a runtime from it.
import type { Host } from "../../host/host.ts";
import { CacheFolder } from "../../host/node/cache.ts";
import { attempt } from "../../host/posix/errors.ts";
import { UnfitArchive } from "../../runtime/archive.ts";
import type { VmOptions } from "../../runtime/options.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { reportingFailure } from "../boot.ts";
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
export function restoreRuntime(options: VmOptions, host: Host): Restored | undefined {
  const recipe = Recipe.of(options, host);
  const folder = recipe && CacheFolder.find();
  if (recipe === undefined || folder === undefined) return undefined;

  let isNew = false;
  const open = (rebuilds: boolean): Snapshot | undefined => {
    const name = recipe.fileName;
    let file = rebuilds ? undefined : folder.open(name);
    if (file === undefined && folder.prepare()) {
      isNew = true;
      // An empty file says that there can be no snapshot, which spares later runs the attempt.
      const parts = attempt(() => buildSnapshot(options, host, recipe, folder) ?? []);
      if (parts !== undefined && folder.write(name, parts)) file = folder.open(name);
    }
    if (file !== undefined && file.size > 0) return new Snapshot(file);
    file?.close();
    return undefined;
  };

  for (let rebuilds = false; ; ) {
    const snapshot = open(rebuilds);
    if (snapshot === undefined) return undefined;
    const { file, contents } = snapshot;
    // The library can only have read a property if its name is among the strings that its code has used.
    const literals = snapshot.names(contents.literals, () => true);
    if (recipe.promote((key) => literals?.get(key) === true)) {
      file.close();
      continue;
    }
    try {
      return {
        runtime: createRuntime(options, host, (state) => new SnapshotArchive(state, snapshot)),
        isNew,
        resume: (thread) => reportingFailure(thread, resume(thread, contents.process, recipe.late)),
        close: () => file.close(),
      };
    } catch (error) {
      file.close();
      if (!(error instanceof UnfitArchive)) throw error;
      if (rebuilds) return undefined;
      rebuilds = true;
    }
  }
}
