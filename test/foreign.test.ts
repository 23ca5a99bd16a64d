// The foreign function API where `java` is no guide: refusals and fatal errors. test/programs/foreign has the rest.
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { jdkHome } from "../scripts/machine/jdks.mjs";
import { compile, readProgram } from "./support/programs.mjs";
import { CORTADO, execute } from "./support/run.mjs";

const program = readProgram(join(import.meta.dirname, "foreign/ForeignEdges.java"));
program.libraries.push(join(import.meta.dirname, "programs/foreign/shapes.c"));
beforeAll(() => compile([program]));

function run(part, ...flags) {
  const options = [`--library=${jdkHome(25)}`, ...flags, ...program.flags, "-cp", `${program.folder}/classes`];
  return execute([process.execPath, CORTADO, ...options, "ForeignEdges", part], 120);
}

test("the portable engine refuses the linker and libraries with errors that can be caught", async () => {
  const { stdout, exit } = await run("refused", "-zero");
  expect(stdout.split("\n")).toEqual([
    "java.lang.UnsupportedOperationException: Platform does not support native linker",
    "java.lang.IllegalArgumentException: Cannot open library: libm.so.6: this engine cannot load native libraries",
    "",
  ]);
  expect(exit).toBe(0);
});

test("calls send no message, a closed library is not searched, a result in memory has its address, and a stub outlives the VM", async () => {
  const { stdout, exit } = await run("quiet", "-XX:+PrintMessageCounts");
  expect(stdout).toMatch(/^java.lang.IllegalStateException: Already closed\n300000\ntrue\n/);
  const counts = Array.from(stdout.matchAll(/^ *(\d+) {2}[a-z_]+$/gm), (match) => Number(match[1]));
  expect(counts.length).toBeGreaterThan(3);
  expect(Math.max(...counts)).toBeLessThan(100_000);
  expect(exit).toBe(0);
});

test.each([
  ["overflow", /Uncaught exception: java.lang.StackOverflowError\n.*in an upcall/, 134],
  ["stray", /an upcall stub was called on a thread that C created/, "SIGILL"],
  ["freed", /an upcall stub was called after its arena was closed/, "SIGILL"],
])("an upcall that cannot return ends the process with a reason: %s", async (part, reason, status) => {
  const { stdout, stderr, exit } = await run(part);
  expect([stdout + stderr, exit]).toEqual([expect.stringMatching(reason), status]);
});
