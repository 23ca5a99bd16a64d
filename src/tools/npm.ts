// Runs npm without a shell. On Windows its command is a batch file, which only a shell can start.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { CommandError } from "./command.ts";

const SCRIPT = "npm-cli.js";

function npmCommand(): string[] {
  // Other package managers set this variable too.
  const { npm_execpath: running = "", PATH = "" } = process.env;
  if (basename(running) === SCRIPT) return [process.execPath, running];
  if (process.platform !== "win32") return ["npm"];
  const folders = [...PATH.split(delimiter).filter((folder) => folder !== ""), dirname(process.execPath)];
  const script = folders.map((folder) => join(folder, "node_modules/npm/bin", SCRIPT)).find(existsSync);
  return script === undefined ? ["npm"] : [process.execPath, script];
}

/** Gives npm's output. A failure is a `CommandError` with npm's reason. */
export function npm(args: readonly string[], cwd?: string): string {
  const [command, ...first] = npmCommand();
  const options = { cwd, encoding: "utf8", maxBuffer: 1 << 28 } as const;
  const { status, stdout, stderr, error } = spawnSync(command, [...first, ...args], options);
  if (status === 0) return stdout;
  const reasons = error ? [error.message] : (stderr.match(/(?<=^npm (error|ERR!) ).+/gm) ?? [`status ${status}`]);
  throw new CommandError(`npm failed: ${reasons.slice(0, 2).join(", ")}`);
}
