// The program behind java.exe, under Wine, with small scripts in the place of Cortado.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { windowsStarter } from "../../src/cpu/x86/windows/starter.ts";
import { windows } from "../support/hosts/windows.mjs";
import { ROOT } from "../support/programs.mjs";

const root = fs.mkdtempSync(path.join(os.tmpdir(), "cortado starter é "));
afterAll(() => fs.rmSync(root, { recursive: true }));

const KERNEL32 = `require(${JSON.stringify(windows.path(path.join(ROOT, "node_modules/koffi")))}).load("kernel32.dll")`;
const SCRIPTS = {
  line: `const line = ${KERNEL32}.func("str16 GetCommandLineW()")();
    console.log(line.slice(line.indexOf('line.cjs"') + 'line.cjs"'.length));`,
  echo: 'console.log(require("fs").readFileSync(0, "utf8")); console.error("error"); process.exit(0x12345);',
  wait: `const options = { detached: true, stdio: "ignore" };
    const { pid } = require("child_process").spawn(process.execPath, ["-e", "setTimeout(() => {}, 30000)"], options);
    console.log(JSON.stringify([process.pid, pid]));
    setTimeout(() => {}, 30000);`,
  interrupt: `process.on("SIGINT", () => setTimeout(() => process.exit(7), 300));
    ${KERNEL32}.func("int GenerateConsoleCtrlEvent(int, int)")(0, 0);
    setTimeout(() => {}, 30000);`,
};

beforeAll(() => {
  fs.mkdirSync(path.join(root, "bin"));
  for (const [name, text] of Object.entries(SCRIPTS)) fs.writeFileSync(path.join(root, `${name}.cjs`), text);
  for (const name of [...Object.keys(SCRIPTS), "lost"])
    fs.writeFileSync(path.join(root, `bin/${name}.exe`), windowsStarter(`../${name}.cjs`), { mode: 0o755 });
});

const program = (name) => windows.path(path.join(root, `bin/${name}.exe`));
const withNode = () => ({ PATH: path.win32.dirname(windows.node()[0]) });
const start = (words, options = {}) =>
  windows.start(words, { cwd: root, env: withNode(), timeoutSeconds: 60, ...options });

/** What a script for Node prints, read as JSON. */
async function evaluate(script, ...args) {
  const { stdout, stderr } = await start([...windows.node(), "-e", script, ...args]);
  expect(stderr).toBe("");
  return JSON.parse(Buffer.from(stdout, "latin1").toString());
}

test("the command line arrives untouched, however the program's name is quoted", async () => {
  const rest = `a  "b c"\t*.java \\"é 日本 %PATH% ^& "`;
  const script = `const [file, rest] = process.argv.slice(1);
    const lines = ['"' + file + '"', "line", 'a"b c"d'].map((argv0) =>
      require("child_process").spawnSync(file, [rest], { argv0, windowsVerbatimArguments: true }).stdout.toString());
    console.log(JSON.stringify(lines));`;
  expect(await evaluate(script, program("line"), rest)).toEqual(Array(3).fill(` ${rest}\n`));
});

test("the child has the standard handles, and gives the exit code", async () => {
  expect(await start([program("echo")], { input: "input" })).toEqual({
    exit: 0x12345,
    stdout: "input\n",
    stderr: "error\n",
  });
});

test("killing the starter ends its child, and spares what the child has started", async () => {
  const script = `const starter = require("child_process").spawn(process.argv[1]);
    const signal = (pid, name) => { try { return process.kill(pid, name); } catch { return false; } };
    starter.stdout.once("data", (line) => {
      const [child, grandchild] = JSON.parse(line);
      starter.kill();
      const timer = setInterval(() => {
        if (signal(child, 0)) return;
        clearInterval(timer);
        console.log(signal(grandchild, 0));
        signal(grandchild, "SIGKILL");
      }, 50);
    });`;
  expect(await evaluate(script, program("wait"))).toBe(true);
});

test("Ctrl-C is left to the child", async () => {
  // In a console of its own, since the event goes to every process that shares one.
  const script = `const options = { stdio: "ignore", windowsHide: true };
    console.log(require("child_process").spawnSync(process.argv[1], options).status);`;
  expect(await evaluate(script, program("interrupt"))).toBe(7);
});

test.each([
  ["echo", { PATH: "C:\\windows" }, "no node.exe on PATH"],
  ["lost", undefined, "has lost its script, ..\\lost.cjs"],
])("%s, with %o, says what is missing", async (name, env, problem) => {
  const result = await start([program(name)], env && { env });
  expect(result).toEqual({ exit: 1, stdout: "", stderr: expect.stringContaining(problem) });
});
