// The engines on Windows, under Wine: the self-test and the fall-back, and how much memory is committed.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { jdkHome } from "../../scripts/machine/jdks.mjs";
import { windows } from "../support/hosts/windows.mjs";
import { CORTADO } from "../support/run.mjs";

const FIXTURES = path.join(import.meta.dirname, "engine");
const root = fs.mkdtempSync(path.join(os.tmpdir(), "cortado engine é "));
const [NATIVE, PORTABLE] = ["mixed mode\r\n", "interpreted mode, zero\r\n"];
const UD2 = "0f0b";

vi.setConfig({ testTimeout: 200_000 });
beforeAll(() => execFileSync(path.join(jdkHome(17), "bin/javac"), ["-d", root, path.join(FIXTURES, "Appetite.java")]));
afterAll(() => fs.rmSync(root, { recursive: true }));

/** Runs share a cache folder if they name the same one. They make no snapshot, which costs more than a boot. */
async function run(cache, circumstances, appetite = "none", flags = []) {
  const cwd = fs.mkdtempSync(path.join(root, "run-"));
  const node = [...windows.node(), "-r", windows.path(path.join(FIXTURES, "circumstances.cjs"))];
  const words = [...node, windows.path(CORTADO), `--library=${windows.library(17)}`, "-Xshare:off", ...flags];
  const env = { CORTADO_CACHE: windows.path(path.join(root, cache)), CIRCUMSTANCES: JSON.stringify(circumstances) };
  const result = await windows.start([...words, "-cp", "..", "Appetite", appetite], { cwd, env, timeoutSeconds: 100 });
  const read = (name) => (fs.existsSync(path.join(cwd, name)) ? fs.readFileSync(path.join(cwd, name), "utf8") : "");
  return { ...result, selfTests: read("self-tests").length, committed: Number(read("committed")) };
}

const warning = (cause) =>
  expect.stringMatching(new RegExp(`^Cortado warning: .*portable.*, because ${cause}.*\r?\n$`));

test("a pass of the self-test is remembered, and neither a start nor many threads commit much", async () => {
  const first = await run("passed", {});
  expect(first).toMatchObject({ exit: 0, stdout: NATIVE, stderr: "", selfTests: 1 });
  expect(first.committed).toBeGreaterThan(0);
  expect(first.committed).toBeLessThan(80);
  const second = await run("passed", {}, "threads");
  expect(second).toMatchObject({ exit: 0, stdout: NATIVE, stderr: "", selfTests: 0 });
  expect(second.committed).toBeLessThan(220);
});

test("code that kills the self-test's process means the portable engine, and that is remembered", async () => {
  const stderr = warning("a test of generated code has failed \\(exit code 0xc00000..\\)");
  for (const selfTests of [1, 0])
    expect(await run("failed", { selfTest: UD2 })).toMatchObject({ exit: 0, stdout: PORTABLE, stderr, selfTests });
});

test("a shadow stack means the portable engine", async () => {
  const stderr = warning('"Hardware-enforced Stack Protection" is on');
  expect(await run("passed", { policy: 15 })).toMatchObject({ exit: 0, stdout: PORTABLE, stderr, selfTests: 0 });
});

test("arm64 gets the portable engine without a warning", async () => {
  expect(await run("passed", { arch: "arm64" })).toMatchObject({ exit: 0, stdout: PORTABLE, stderr: "", selfTests: 0 });
});

test("a refusal to commit is an OutOfMemoryError, again and again, or a clear error at the start", async () => {
  const stdout = "Java heap space\r\n".repeat(3) + NATIVE;
  expect(await run("passed", { commitLimit: 140 }, "heap", ["-Xmx2g"])).toMatchObject({ exit: 0, stdout, stderr: "" });
  expect(await run("passed", { commitLimit: 12 })).toMatchObject({
    exit: 1,
    stdout: "",
    stderr: expect.stringMatching(/^Error: The system has too little memory left to start a VM\..*\r?\n$/),
  });
});
