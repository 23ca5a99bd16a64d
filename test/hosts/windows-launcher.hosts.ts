// The command and the API on Windows, under Wine. `java.exe` is the oracle wherever it has a counterpart.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { jdkHome } from "../../scripts/machine/jdks.mjs";
import { windows } from "../support/hosts/windows.mjs";
import { CORTADO } from "../support/run.mjs";

const RELEASE = 17;
const FIXTURES = path.join(import.meta.dirname, "launcher");
const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "cortado café "));

const java = () => windows.java(RELEASE);
const cortado = () => [...windows.node(), windows.path(CORTADO), `--library=${windows.library(RELEASE)}`];
const start = (words, env = {}) => windows.start(words, { cwd, env, timeoutSeconds: 100 });
const script = (name) => [...windows.node(), windows.path(path.join(FIXTURES, name))];

function write(name, content) {
  fs.mkdirSync(path.dirname(path.join(cwd, name)), { recursive: true });
  fs.writeFileSync(path.join(cwd, name), content);
}

/** Runs both, and gives what they agree on. `before` is a program that starts the VM. */
async function agreed(args, { env, before = [] } = {}) {
  const expected = await start([...before, ...java(), ...args], env);
  expect(await start([...before, ...cortado(), ...args], env)).toEqual(expected);
  return expected;
}

beforeAll(() => {
  const tool = (name, ...args) => execFileSync(path.join(jdkHome(RELEASE), "bin", name), args, { cwd });
  tool("javac", "-d", "classes", path.join(FIXTURES, "Report.java"));
  for (const name of ["docs/one.txt", "docs/Two.TXT", "lib/notes.txt"]) write(name, "");
  tool("jar", "-cfe", "lib/a.jar", "Report", "-C", "classes", ".");
  fs.copyFileSync(path.join(cwd, "lib/a.jar"), path.join(cwd, "lib/B.JAR"));
});

afterAll(() => fs.rmSync(cwd, { recursive: true, force: true }));

test("paths, wildcards, accents, quotes and a large exit code", async () => {
  const words = ["é", "", 'a "b" c\\', "docs\\*.txt", "docs/t??.*", "quoted *", "none*"];
  const { stdout, exit } = await agreed(["-Dexit=70000", "-cp", "absent;lib\\*", "Report", ...words]);
  expect(stdout).toContain("docs\\one.txt, docs\\Two.TXT");
  expect(exit).toBe(70000);
});

test("options from variables of any case, and from a file in the system's code page", async () => {
  write("options", Buffer.from('-Dc="C:\\\\é x"\r\n-Dshow=a,b,c,java.class.path\r\nReport *\r\n', "latin1"));
  const env = { java_tool_options: "-Da=é", Jdk_Java_Options: '-Db="x y"', ClassPath: "lib/a.jar;." };
  expect((await agreed(["@options"], { env })).stdout).toContain("C:\\<233> x");
});

test("a JAR by its absolute path, and the boot loader's search path", async () => {
  expect((await agreed(["-jar", windows.path(path.join(cwd, "lib/a.jar"))])).exit).toBe(0);
  expect((await agreed(["-Xbootclasspath/a:absent;classes", "Report"])).exit).toBe(0);
});

test("a mistake in the command line", async () => {
  expect((await agreed(["-jar", "é.jar"])).stderr).toContain("Unable to access jarfile é.jar");
});

test("a tool expands wildcards, and takes a module path", async () => {
  write("src/module-info.java", "module greeter {}");
  write("src/p/Main.java", 'package p; class Main { public static void main(String[] a) { System.out.print("hi"); } }');
  const [node, command, library] = cortado();
  const args = ["-d", "mods\\greeter", "src\\*.java", `-J${library}`, "src\\p\\*.java"];
  expect(await start([node, command, "--tool", "javac", ...args])).toEqual({ stdout: "", stderr: "", exit: 0 });
  expect((await agreed(["-p", "absent;mods", "-m", "greeter/p.Main"])).stdout).toBe("hi");
});

test("a source file, on the library that JAVA_HOME names", async () => {
  write("src/Lone.java", "class Lone { public static void main(String[] a) { System.err.print(a[0]); } }");
  const words = [...cortado().slice(0, -1), "--library=installed", "src\\Lone.java", "docs\\o*"];
  const result = await start(words, { JAVA_HOME: `"${windows.library(RELEASE)}"` });
  expect(result).toEqual({ stdout: "", stderr: "docs\\one.txt", exit: 0 });
});

test("the shell's commands on running out of memory", async () => {
  write(
    "huge",
    '-Xmx16m -XX:+ExitOnOutOfMemoryError "-XX:OnOutOfMemoryError=echo full>mark" -cp classes Report$Greedy',
  );
  const { stdout, exit } = await start([...cortado(), "@huge"]);
  expect(stdout).toContain('#   Executing "echo full>mark"...\n');
  expect([exit, fs.readFileSync(path.join(cwd, "mark"), "latin1")]).toEqual([3, "full\r\n"]);
});

test("a full pipe and an empty one hold up only their threads", async () => {
  // Under Wine, Node does not exit before all its output has been read. The parent begins once it has the answer.
  const parent = `
    const child = require("child_process").spawn(process.argv[1], process.argv.slice(2)).on("exit", process.exit);
    child.stderr.on("data", (text) => (process.stdout.write(text), child.stdout.resume()));`;
  const words = [...windows.node(), "-e", parent, ...cortado(), "-cp", "classes", "Report$Stuck"];
  expect(await start(words)).toEqual({ stdout: "true", stderr: "", exit: 7 });
});

test("the console reads lines while other threads run, and Ctrl-C runs the shutdown hooks", async () => {
  const { stdout } = await agreed(["-cp", "classes", "Report$Dialogue"], { before: script("console.cjs") });
  expect(stdout).toMatch(/secret\r\nwaiting\r\nhook\r\n130/);
});

test("the API gives a VM and its children their own folder, environment and streams", async () => {
  write("work/note.txt", "noted");
  write("work/tools/tool.bat", "@echo off\r\nset /p line=\r\necho %line% %GREETING%\r\ntype note.txt>&2\r\nexit 4\r\n");
  const api = windows.path(path.join(path.dirname(CORTADO), "api.cjs"));
  const folder = windows.path(path.join(cwd, "work"));
  const { stdout, stderr } = await start([...script("api.cjs"), api, windows.library(RELEASE), folder]);
  expect(stderr).toBe("");
  expect(JSON.parse(Buffer.from(stdout, "latin1").toString())).toEqual({
    exitCode: 0,
    stdout: "日* hello noted\r\ntyped hello\r\n4\r\n",
    stderr: "noted",
    answer: "hello\r\n",
  });
});
