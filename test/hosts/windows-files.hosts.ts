// What test/programs/windows/NioFiles.java cannot show: java.nio in an embedded VM, and JLine on a console.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { jdkHome } from "../../scripts/machine/jdks.mjs";
import { windows } from "../support/hosts/windows.mjs";
import { CORTADO } from "../support/run.mjs";

const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "cortado files é "));
const fixture = (name) => path.join(import.meta.dirname, name);
const script = (name) => [...windows.node(), windows.path(fixture(name))];
const start = (words) => windows.start(words, { cwd, timeoutSeconds: 100 });

beforeAll(() => {
  const sources = ["files/Holder.java", "launcher/Report.java"].map(fixture);
  execFileSync(path.join(jdkHome(17), "bin/javac"), ["-nowarn", "-d", cwd, ...sources], { stdio: "pipe" });
});
afterAll(() => fs.rmSync(cwd, { recursive: true, force: true }));

test("an embedded VM opens files in its own folder, waits for a named pipe, and closes all when it is closed", async () => {
  fs.mkdirSync(path.join(cwd, "own ü"));
  const [api, folder] = [path.join(path.dirname(CORTADO), "api.cjs"), path.join(cwd, "own ü")].map(windows.path);
  const result = await start([...script("files/embedding.cjs"), api, windows.library(17), folder]);
  expect(result).toEqual({ exit: 0, stdout: "", stderr: "" });
  expect(JSON.parse(fs.readFileSync(path.join(cwd, "found.json"), "utf8"))).toEqual({
    realPath: `${folder}\\channel`,
    mapped: "view",
    whileOpen: [false, false],
    isReadEarly: false,
    answer: "hello",
    afterClosing: [true, true],
  });
});

test("JLine reads the console's keys as it does under java.exe", async () => {
  const args = ["-Djdk.console=jdk.internal.le", "-cp", ".", "Report$Dialogue"];
  // The last line is the status after Ctrl-C, which JLine leaves to the system.
  const converse = async (command) =>
    (await start([...script("launcher/console.cjs"), ...command, ...args])).stdout.replace(/\d+\n$/, "");
  const expected = await converse(windows.java(21));
  expect(expected).toContain("secret\r\nwaiting");
  expect(await converse([...windows.node(), windows.path(CORTADO), `--library=${windows.library(21)}`])).toBe(expected);
});
