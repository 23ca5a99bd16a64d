// Memory outside the heap may be shared with other processors, so atomic and volatile accesses to it must truly be so.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { CORTADO, execute } from "./support/run.mjs";

const EXPORTS = ["jdk.internal.misc", "sun.nio.ch"].map((name) => `--add-exports=java.base/${name}=ALL-UNNAMED`);
const L2 = ["-XX:CompileThreshold=200", "-XX:L2Threshold=0"];
const folder = mkdtempSync(join(tmpdir(), "cortado-shared-"));

beforeAll(() => {
  const sources = ["Orderings", "Sharing"].map((name) => join(import.meta.dirname, `compilers/${name}.java`));
  execFileSync("javac", [...EXPORTS, "-XDignore.symbol.file", "-d", folder, ...sources]);
});
afterAll(() => rmSync(folder, { recursive: true }));

async function run(flags, ...command) {
  const args = [process.execPath, CORTADO, ...EXPORTS, ...flags, "-cp", folder, ...command];
  const { stdout, stderr, exit } = await execute(args, 120);
  expect([exit, stderr]).toEqual([0, ""]);
  return stdout;
}

test("L2 locks and fences what may be outside the heap, and nothing else", async () => {
  const printed = await run([...L2, "-XX:CompileCommand=print,Orderings::*"], "Orderings");
  const locked = {};
  for (const listing of printed.split("Compiled method ")) {
    const name = /^\(L2\) Orderings::(\w+)/.exec(listing)?.[1];
    if (name && name !== "main") locked[name] = [...listing.matchAll(/ lock (\w+)/g)].map((match) => match[1]);
  }
  expect(locked).toEqual({
    setInt: ["cmpxchg"],
    exchangeLong: ["cmpxchg"],
    setEither: ["cmpxchg"],
    volatileStores: ["add", "add", "add", "add"],
    orderedStores: [],
    fullFence: ["add"],
    halfFences: [],
    inHeap: [],
  });
});

test.each([
  ["L2", L2],
  ["L1", ["-XX:CompileThreshold=200", "-XX:TieredStopAtLevel=1"]],
  ["Zero", ["-zero"]],
])("two processes lose no update of a mapped file: %s", async (name, flags) => {
  const file = join(folder, name);
  writeFileSync(file, Buffer.alloc(64));
  const totals = `${"20000 ".repeat(8)}${20000 % 256}\n`;
  expect(await Promise.all(["0", "1"].map((self) => run(flags, "Sharing", file, self)))).toEqual([totals, totals]);
});
