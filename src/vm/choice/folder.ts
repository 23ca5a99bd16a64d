// A folder of classes, as the choice of a library reads it.
import { nodeFiles } from "../../host/node/files.ts";
import type { Need } from "../../host/node/library.ts";
import type { Memo } from "../../host/node/memo.ts";
import { readFile } from "../../host/node/whole-files.ts";
import { attempt } from "../../host/posix/errors.ts";
import { isNamed, needOfClass } from "./needs.ts";
import type { Place } from "./walk.ts";

/** The working folder is often on a class path, and may hold any amount of other things. */
const MOST_LISTINGS = 12;
const MOST_SAMPLES = 8;
const LARGEST_FILE = 2 ** 24;

export class Folder implements Place {
  constructor(
    readonly path: string,
    private readonly memo: Memo,
  ) {}

  /** Looks at each folder on the way, so that what is remembered depends on one absent folder and not on many files. */
  read(file: string): Buffer | undefined {
    for (let end = file.indexOf("/"); end >= 0; end = file.indexOf("/", end + 1))
      if (!this.memo.stat(`${this.path}/${file.slice(0, end)}`)?.isDirectory()) return undefined;
    const path = `${this.path}/${file}`;
    const stats = this.memo.stat(path);
    return stats?.isFile() && stats.size <= LARGEST_FILE ? attempt(() => readFile(path)) : undefined;
  }

  list(below = ""): string[] {
    return attempt(() => nodeFiles.listNames(`${this.path}/${below}`)) ?? [];
  }

  /** The needs of the first few top-level classes. */
  sample(): Need[] {
    const needs: Need[] = [];
    const packages = [""];
    let reads = 0;
    for (let listings = 0; listings < MOST_LISTINGS && reads < MOST_SAMPLES; listings++) {
      const prefix = packages.pop();
      if (prefix === undefined) break;
      for (const name of this.list(prefix)) {
        if (!/[-.]|^node_modules$/.test(name)) packages.push(`${prefix}${name}/`);
        if (!/^[^-$]+\.class$/.test(name) || reads++ >= MOST_SAMPLES) continue;
        const bytes = this.read(prefix + name);
        if (isNamed(bytes, prefix + name.slice(0, -".class".length))) needs.push(needOfClass(bytes));
      }
    }
    return needs;
  }
}
