// The limits that docs/compatibility.md states. `java` has others, so it is no oracle here.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { CORTADO } from "./support/run.mjs";

const folder = mkdtempSync(join(tmpdir(), "cortado-limits-"));
afterAll(() => rmSync(folder, { recursive: true }));
beforeAll(
  () =>
    void execFileSync("javac", [
      "-XDignore.symbol.file",
      "-d",
      folder,
      join(import.meta.dirname, "limits/Limits.java"),
    ]),
);

function run(part, ...flags) {
  const args = [CORTADO, ...flags, "-cp", folder, "Limits", part];
  const { stdout, stderr, status } = spawnSync(process.execPath, args, { encoding: "utf8" });
  expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
  return stdout.trimEnd().split("\n");
}

test("running out of threads is an error that passes", () => {
  const [error, count, after] = run("threads", "-Xmx3g", "-Xss1g");
  expect(error).toMatch(/^java.lang.OutOfMemoryError: unable to create native thread/);
  expect(Number(count)).toBeGreaterThan(20_000);
  expect(after).toBe("another ran");
});

test.each([
  [10_000, "-Xmx3g"],
  [300, "-Xmx3g", "-zero"],
])("%i threads keep their frames, locks and objects, and have whole stacks: %s", (count, ...flags) => {
  expect(run("crowd", `-Dcount=${count}`, "-XX:CompileCommand=exclude,Limits::plumb", ...flags)).toEqual([
    `${count} wait in hold, each with its monitor`,
    `${count} found their objects`,
    "the last goes as deep as the first: true",
  ]);
});

test("on the portable engine, dropped direct buffers make room, and too large a one is an error", () => {
  expect(run("directMemory", "-zero", "-Xmx3g")).toEqual([
    "java.lang.OutOfMemoryError: Unable to allocate 1000000000 bytes",
    "still interrupted: true",
  ]);
});

test("on the native engine, large blocks and mapped files take none of the arena", () => {
  expect(run("outside", `-Dfile=${join(folder, "sparse")}`)).toEqual(["block: 1 2", "mappings: 0 1 2", "no room"]);
});

test("huge stacks are granted as far as they fit", () => {
  expect(run("hugeStacks")).toEqual(["4 threads went 300000 calls deep"]);
});

test("a string too long for the VM's own use is an error", () => {
  expect(run("longString")).toEqual(["java.lang.OutOfMemoryError: String too long for the VM"]);
});

test("an instance may take up to 64 KiB", () => {
  expect(run("instances")).toEqual(["8190 longs", expect.stringMatching(/larger than 64 KiB/)]);
});

test("100,000 classes in throwaway loaders are unloaded, and their room is used again", () => {
  const [loaded, metaspace] = run("droppedClasses", "-Dcount=100000", "-Xmx48m").map(Number);
  expect(loaded).toBeLessThan(12_000);
  expect(metaspace).toBeLessThan(16 << 20);
});

test("what is missing says so", () => {
  expect(run("missing", "-Djava.awt.headless=true")).toEqual([
    expect.stringMatching(/^java.lang.UnsatisfiedLinkError: Cortado does not support AWT/),
    "java.lang.UnsupportedOperationException: Cortado does not write heap dumps",
    "java.lang.UnsupportedOperationException: Cortado does not support SCTP",
    "flight recorder: false",
  ]);
});
