// What Linux tells through /proc, macOS tells Node only through its own commands.
import type { SpawnSyncReturns } from "node:child_process";

/** Dates come in English and in UTC, and other text as it is. */
const ENVIRONMENT = { LC_CTYPE: "UTF-8", TZ: "UTC" };
const OUTPUT_LIMIT = 64 << 20;

/** Runs one of the system's commands, while the whole process waits. */
export function run(path: string, ...args: string[]): SpawnSyncReturns<string> {
  const { spawnSync }: typeof import("node:child_process") = require("node:child_process");
  return spawnSync(path, args, {
    env: ENVIRONMENT,
    stdio: ["ignore", "pipe", "ignore"],
    encoding: "utf8",
    maxBuffer: OUTPUT_LIMIT,
  });
}

/** Empty if the command cannot be run. */
export const outputOf = (path: string, ...args: string[]): string => run(path, ...args).stdout ?? "";
