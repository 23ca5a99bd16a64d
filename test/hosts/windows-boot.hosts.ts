// Starting on Windows, under Wine: the choice of a library, the snapshot and its folder. `java.exe` is the oracle.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { buildSync } from "esbuild";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { jdkHome } from "../../scripts/machine/jdks.mjs";
import { windowsJdk } from "../../scripts/machine/wine.mjs";
import { windows } from "../support/hosts/windows.mjs";
import { ROOT } from "../support/programs.mjs";
import { CORTADO } from "../support/run.mjs";

const FIXTURES = path.join(import.meta.dirname, "boot");
const root = fs.mkdtempSync(path.join(os.tmpdir(), "cortado boot é "));
const FACTS = ["-cp", "..\\classes", "Facts"];

const cortado = (release) => [...windows.node(), windows.path(CORTADO), `--library=${windows.library(release)}`];
const cacheIn = (name) => ({ CORTADO_CACHE: windows.path(path.join(root, name)) });
const snapshotsIn = (name) =>
  fs
    .readdirSync(path.join(root, name))
    .filter((file) => /^snapshot-\w+$/.test(file))
    .map((file) => fs.statSync(path.join(root, name, file)))
    .map(({ ino, size }) => ({ ino, isEmpty: size === 0 }));

function start(words, folder = "work", env = {}) {
  fs.mkdirSync(path.join(root, folder), { recursive: true });
  return windows.start(words, { cwd: path.join(root, folder), env, timeoutSeconds: 100 });
}

function takeFacts(folder) {
  const text = fs.readFileSync(path.join(root, folder, "facts"), "utf8");
  fs.rmSync(path.join(root, folder, "facts"));
  return text;
}

async function factsOf(words, folder, env) {
  const { exit, stdout, stderr } = await start([...words, ...FACTS], folder, env);
  // HotSpot warns of the calls that Wine lacks.
  expect([exit, stdout, stderr.replace(/^OpenJDK .* warning: .*\r?\n/gm, "")]).toEqual([0, "", ""]);
  return takeFacts(folder);
}

/** Runs both, and gives what they agree on. `before` is a program that starts the VM. */
async function agreed(release, folder, env, before = []) {
  const expected = await factsOf([...before, ...windows.java(release)], folder, env);
  expect(await factsOf([...before, ...cortado(release)], folder, env)).toBe(expected);
  return expected;
}

beforeAll(() => {
  execFileSync(path.join(jdkHome(17), "bin/javac"), [
    "-d",
    path.join(root, "classes"),
    path.join(FIXTURES, "Facts.java"),
  ]);
});
afterEach(() => vi.unstubAllEnvs());
afterAll(() => fs.rmSync(root, { recursive: true, force: true }));

test.each(windows.releases)(
  "a snapshot of Java %i takes the folders, zone and console of each process",
  async (release) => {
    const cache = `cache ${release}`;
    await agreed(release, "first", cacheIn(cache));
    const made = snapshotsIn(cache);
    expect(made).toMatchObject([{ isEmpty: false }]);
    expect(fs.statSync(path.join(root, cache)).mode & fs.constants.S_IRWXO).toBe(0);
    // Wine takes its zone from the variable of the process that starts it.
    vi.stubEnv("TZ", "Asia/Tokyo");
    const facts = await agreed(release, "second ü", { ...cacheIn(cache), TMP: "..\\first" });
    expect(facts).toMatch(/user.dir=.*second ü\r\njava.io.tmpdir=.*first\\\r\n.*Asia\/Tokyo/s);
    expect(snapshotsIn(cache)).toEqual(made);
    const onConsole = [...windows.node(), windows.path(path.join(FIXTURES, "on-console.cjs")), "850"];
    expect(await agreed(release, "first", cacheIn(cache), onConsole)).toContain("stdout.encoding=cp850");
  },
);

test("an embedded VM has a working folder and a temporary one of its own", async () => {
  const env = { TMP: "C:\\elsewhere" };
  const expected = await factsOf(windows.java(17), "embedded", env);
  const cwd = windows.path(path.join(root, "embedded"));
  const options = { library: windows.library(17), cwd, env, classpath: "..\\classes", mainClass: "Facts" };
  const api = windows.path(path.join(path.dirname(CORTADO), "api.cjs"));
  const script = `require(${JSON.stringify(api)}).run(${JSON.stringify(options)}).then(({ stderr }) => console.log(stderr))`;
  expect(await start([...windows.node(), "-e", script], "work", cacheIn("cache 17"))).toEqual({
    exit: 0,
    stdout: "\n",
    stderr: "",
  });
  // The API gives its streams an encoding.
  const withoutEncodings = (text) => text.replace(/.*encoding=.*/g, "");
  expect(withoutEncodings(takeFacts("embedded"))).toBe(withoutEncodings(expected));
});

test("a cache folder outside the profile is not used if others may write to it", async () => {
  // Wine shows a folder's mode as an access control list.
  fs.mkdirSync(path.join(root, "open"));
  fs.chmodSync(path.join(root, "open"), 0o777);
  await factsOf(cortado(17), "work", cacheIn("open"));
  expect(fs.readdirSync(path.join(root, "open"))).toEqual([]);
});

test("the cache replaces a file that is open", async () => {
  const outfile = path.join(ROOT, "build/hosts/cache.cjs");
  buildSync({ entryPoints: [path.join(ROOT, "src/host/node/cache.ts")], outfile, bundle: true, platform: "node" });
  const script = `const { CacheFolder } = require(${JSON.stringify(windows.path(outfile))});
    const folder = CacheFolder.find({ LOCALAPPDATA: process.cwd() });
    folder.write("a", [Buffer.from("old")]);
    const held = folder.open("a");
    console.log([folder.write("a", [Buffer.from("new")]), held.read(0, 3), folder.read("a")].join());`;
  const expected = { exit: 0, stdout: "true,old,new\n", stderr: "" };
  expect(await start([...windows.node(), "-e", script], "profile")).toEqual(expected);
  expect(fs.readdirSync(path.join(root, "profile/cortado")).filter((name) => name.includes("draft"))).toEqual([]);
});

test("a library of the other platform gets one error", async () => {
  const here = spawnSync(process.execPath, [CORTADO, `--library=${windowsJdk(17)}`, "-version"], { encoding: "utf8" });
  expect([here.status, here.stderr]).toEqual([1, expect.stringMatching(/^Error: .*a build for Windows.*\n$/)]);
  const there = await start([
    ...windows.node(),
    windows.path(CORTADO),
    `--library=${windows.path(jdkHome(17))}`,
    "-version",
  ]);
  expect([there.exit, there.stderr]).toEqual([1, expect.stringMatching(/^Error: .*a build for Linux.*\r?\n$/)]);
});

test("without koffi there is one error, with the cure", async () => {
  const [node, ...rest] = cortado(17);
  const { exit, stderr } = await start([node, "--no-addons", ...rest, ...FACTS]);
  expect([exit, stderr]).toEqual([
    1,
    expect.stringMatching(/^Error: On Windows, .*koffi.*without --no-addons.*\r?\n$/),
  ]);
});
