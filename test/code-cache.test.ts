// The code cache reclaims dead code, so a small one serves a program that has code compiled without end.
import { execFile, execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { CORTADO } from "./support/run.mjs";

const folder = mkdtempSync(join(tmpdir(), "cortado-code-cache-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Each allocation compiles to more than a hundred bytes. */
function writeWork(name, allocations) {
  const body = "n = new int[n].length;\n".repeat(allocations);
  const path = join(folder, `${name}.java`);
  const method = `public int applyAsInt(int n) { ${body} return n; }`;
  writeFileSync(path, `class ${name} implements java.util.function.IntUnaryOperator { ${method} }`);
  return path;
}

beforeAll(() => {
  const sources = [join(import.meta.dirname, "compilers/Churn.java"), writeWork("Small", 120), writeWork("Large", 900)];
  execFileSync("javac", ["-d", folder, ...sources]);
});

/** What the program prints, and how often its work is compiled before and after it prints "the last". */
async function run(part, ...flags) {
  const args = [
    "-Xcomp",
    "-XX:TieredStopAtLevel=1",
    "-XX:ReservedCodeCacheSize=2496k",
    "-XX:CompileOnly=*::applyAsInt,Churn::*",
    "-XX:CompileCommand=dontinline,Churn::sleep",
    "-XX:+PrintCompilation",
    ...flags,
  ];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [
    CORTADO,
    ...args,
    "-cp",
    folder,
    "Churn",
    part,
  ]);
  const [before, after] = stdout.split("the last\n").map((text) => text.match(/applyAsInt.*bytes\)$/gm)?.length ?? 0);
  expect(stdout).toMatch(/Churn::sleep.*made not entrant/);
  return { printed: stdout.match(/^[a-z].*/gm), before, after, stderr };
}

test.concurrent("the code of dropped classes makes room, without a word", async () => {
  const { printed, before, after, stderr } = await run("dropping");
  expect({ printed, after, stderr }).toEqual({ printed: ["the last", "woke with 3"], after: 1, stderr: "" });
  // A copy that finds the cache full runs its one call in the interpreter.
  expect(before).toBeGreaterThan(350);
});

test.concurrent("code that is thrown away makes room", async () => {
  const stress = ["-XX:DeoptimizeALotInterval=1", "-XX:GCALotInterval=1000000"];
  const { printed, before, after, stderr } = await run("deoptimizing", ...stress);
  expect({ printed, after, stderr }).toEqual({ printed: ["the last", "woke with 3"], after: 1, stderr: "" });
  expect(before).toBeGreaterThanOrEqual(32);
});

test.concurrent("a cache that stays full says so once, and compiles what has waited when there is room", async () => {
  const { printed, before, after, stderr } = await run("keeping");
  expect({ printed, after }).toEqual({ printed: ["full", "empty", "the last", "woke with 3"], after: 1 });
  expect(before).toBeLessThan(250);
  expect(stderr).toMatch(/^Warning: The code cache is full.*ReservedCodeCacheSize.*\n$/);
});
