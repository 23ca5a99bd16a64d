import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { ROOT } from "../support/programs.mjs";
import { CORTADO } from "../support/run.mjs";

const TIME_LIMIT = 200_000;

/** Compiles `sources` into a folder, and gives ways to run commands there. */
export function withClasses(...sources) {
  const folder = mkdtempSync(join(tmpdir(), "cortado-diagnostics-"));
  beforeAll(() => void execFileSync("javac", ["-J-XX:TieredStopAtLevel=1", "-d", folder, ...sources], { cwd: ROOT }));
  afterAll(() => rmSync(folder, { recursive: true }));

  /** `watch` is told of the output as it grows. */
  async function run([program, ...args], { env = {}, feed = (stdin) => stdin.end(), watch = () => {} } = {}) {
    const child = spawn(program, args, { cwd: folder, env: { ...process.env, ...env }, timeout: TIME_LIMIT });
    const result = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"]) {
      child[stream].setEncoding("utf8").on("data", (text) => {
        result[stream] += text;
        watch(result.stdout, child);
      });
    }
    feed(child.stdin);
    const [exit] = await once(child, "close");
    return { ...result, exit, pid: child.pid };
  }

  const cortado = (line, options) => run([process.execPath, CORTADO, ...line.split(" ")], options);
  return { folder, run, cortado };
}
