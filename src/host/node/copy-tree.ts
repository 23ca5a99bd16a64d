// Node 22's own `cpSync` copies to the wrong folder on Windows if the path is not ASCII.
import { chmodSync, copyFileSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";

/** Follows links, which a tarball cannot hold and which distributions aim at /etc. What is absent is passed over. */
export function copyTree(from: string, to: string): void {
  const stats = statSync(from, { throwIfNoEntry: false });
  if (stats?.isDirectory()) {
    for (const name of readdirSync(from)) copyTree(join(from, name), join(to, name));
  } else if (stats) {
    mkdirSync(dirname(to), { recursive: true });
    copyFileSync(from, to);
    chmodSync(to, stats.mode & 0o100 ? 0o755 : 0o644);
  }
}
