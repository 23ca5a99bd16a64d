// A staged release as its users get it: installed by npm under Wine, where there is no Java and no network.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { nodeFileTrace } from "@vercel/nft";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { jdkHome } from "../../scripts/machine/jdks.mjs";
import { windows } from "../support/hosts/windows.mjs";
import { ROOT } from "../support/programs.mjs";
import { skeleton } from "../support/skeleton.ts";

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "cortado staged é ")));
const at = (...names) => path.join(root, ...names);
afterAll(() => fs.rmSync(root, { recursive: true, force: true }));

const STAGED = ["cortado", "cortado-java", "cortado-library-linux", "cortado-library-windows"];
const OTHERS = ["iced-x86", "pako", "koffi", "@koromix/koffi-win32-x64", "@koromix/koffi-linux-x64"];
const OFFLINE = ["--offline", "--no-audit", "--no-fund", "--no-update-notifier"];
const tarball = (name) => at(`${path.basename(name)}.tar`);

const SOURCE = `public class Where {
  public static void main(String[] args) {
    String home = java.nio.file.Path.of(System.getProperty("java.home")).getFileName().toString();
    System.out.print(System.getProperty("java.vm.name") + " " + home + " " + java.util.Arrays.hashCode(args));
    System.exit(args.length);
  }
}`;
const ARGS = ["a b", "é"];
/** What Where prints for those arguments. */
const report = (home) => `Cortado ${home} ${31 * (31 + (97 * 31 + 32) * 31 + 98) + 233}`;

function here(cwd, ...words) {
  const env = { ...process.env, CORTADO_LIBRARY: undefined, CORTADO_CACHE: at("cache"), npm_config_offline: "true" };
  const { status, stdout, stderr } = spawnSync(words[0], words.slice(1), { cwd: at(cwd), env, encoding: "utf8" });
  return { exit: status, stdout, stderr };
}

function wine(words, env = {}) {
  const PATH = [windows.path(at("windows/node_modules/.bin")), nodeFolder(), "C:\\windows\\system32"].join(";");
  const own = { PATH, JAVA_HOME: "C:\\absent", CORTADO_CACHE: windows.path(at("cache")), ...env };
  return windows.start(words, { cwd: at("windows"), env: own, timeoutSeconds: 240 });
}
const nodeFolder = () => path.win32.dirname(windows.node()[0]);
const node = (...args) => wine([...windows.node(), ...args]);
/** Wine's cmd cannot run the shims that npm writes, which go on after a `goto` that fails. */
const command = (name, ...args) => node(`node_modules/cortado/dist/${name}.cjs`, ...args);
const npm = (...args) => node(`${nodeFolder()}\\node_modules\\npm\\bin\\npm-cli.js`, ...OFFLINE, ...args);

/** The project asks for two packages. The overrides stand in for the registry. */
function create(project, spell) {
  const specifications = (names) => Object.fromEntries(names.map((name) => [name, `file:${spell(tarball(name))}`]));
  const manifest = {
    scripts: { compile: "javac Where.java" },
    dependencies: specifications(STAGED.slice(0, 2)),
    overrides: specifications([...STAGED.slice(2), ...OTHERS]),
  };
  fs.mkdirSync(at(project));
  fs.writeFileSync(at(project, "package.json"), JSON.stringify(manifest));
}
const librariesIn = (project) => fs.readdirSync(at(project, "node_modules")).filter((name) => name.includes("library"));

beforeAll(() => {
  const env = { ...process.env };
  for (const release of [17, 25])
    env[`JAVA_HOME_${release}_LINUX`] = skeleton(jdkHome(release), at(`jdk-${release}`), `${release}.0.1`);
  const stage = ["scripts/stage.mjs", "--out", at("stage"), "--no-tarballs"];
  execFileSync(process.execPath, stage, { cwd: ROOT, env, stdio: "pipe" });
  // Provides koffi's addon for Windows.
  windows.node();
  // Uncompressed, which npm accepts.
  for (const name of [...STAGED, ...OTHERS]) {
    const folder = STAGED.includes(name) ? at("stage", name) : path.join(ROOT, "node_modules", name);
    execFileSync("tar", ["-cf", tarball(name), "-C", path.dirname(folder), path.basename(folder)]);
  }
  fs.writeFileSync(at("Where.java"), SOURCE);
  execFileSync(path.join(jdkHome(17), "bin/javac"), ["Where.java"], { cwd: root });
  execFileSync(path.join(jdkHome(17), "bin/jar"), ["cfe", "where.jar", "Where", "Where.class"], { cwd: root });
  fs.mkdirSync(at("newer"));
  fs.writeFileSync(at("newer/Where.class"), fs.readFileSync(at("Where.class")).fill(65, 7, 8));
});

describe("on Windows", () => {
  const ran = (home) => ({ exit: ARGS.length, stdout: report(home), stderr: "" });
  const JAR = ["-jar", "..\\where.jar", ...ARGS];

  beforeAll(async () => {
    create("windows", windows.path);
    expect(await npm("install")).toMatchObject({ exit: 0 });
  });

  test("npm installs Windows's libraries alone", () => {
    expect(librariesIn("windows")).toEqual(["cortado-library-windows"]);
  });

  test("the command gives a newer class the newer library", async () => {
    expect(await command("cortado", "-cp", "..\\newer", "Where", ...ARGS)).toEqual(ran("java-home-windows-21"));
  });

  test("the API runs", async () => {
    const script = `require("cortado").createJvm().then((jvm) => {
      console.log(jvm.type("java.io.File").separator, jvm.type("java.lang.Long").parseLong("ff", 16));
      return jvm.close();
    })`;
    expect(await node("-e", script)).toEqual({ exit: 0, stdout: "\\ 255n\n", stderr: "" });
  });

  test('spawn("java") needs no shell, also after an install without scripts', async () => {
    expect(await wine(["java", ...JAR])).toEqual(ran("java-home-windows"));
    const program = at("windows/node_modules/.bin/java.exe");
    const bytes = fs.readFileSync(program);
    fs.rmSync(program);
    expect(await node("node_modules/cortado-java/starters.cjs")).toMatchObject({ exit: 0, stderr: "" });
    expect(fs.readFileSync(program)).toEqual(bytes);
  });

  test("an npm script, which cmd runs, finds the JDK's tools", async () => {
    fs.writeFileSync(at("windows/Where.java"), SOURCE);
    expect(await npm("run", "compile")).toMatchObject({ exit: 0, stderr: "" });
    expect(fs.existsSync(at("windows/Where.class"))).toBe(true);
  });

  test.each(["17", windows.library(17)])("the stand-in for --library %s has java.exe", async (library) => {
    const { stdout } = await command("cortado", "--library", library, "--java-home");
    expect(stdout).toMatch(/^[ -~]+\n$/);
    const home = stdout.trim();
    expect(await wine([`${home}\\bin\\java.exe`, ...JAR])).toEqual(ran(path.win32.basename(home)));
  });

  test("a bundle is for the host that makes it, and says so on another", async () => {
    const made = await command("cortado-bundle", "..\\where.jar", "--out", "..\\own");
    expect(made).toMatchObject({ exit: 0, stderr: "" });
    expect(await wine(["..\\own\\bin\\where.exe", ...ARGS])).toEqual(ran("java-home-windows"));
    expect(here(".", process.execPath, "own/bin/start.cjs")).toMatchObject({
      exit: 1,
      stderr: expect.stringMatching(/^Error: This bundle is for Windows, .* linux-x64 among .*--hosts\.\n$/),
    });
  });

  test("a bundle from Linux runs on each host that it names, and an update keeps them", async () => {
    const libraries = [jdkHome(17), at("stage/cortado-library-windows/java-home-windows")];
    const bundler = [path.join(ROOT, "dist/cortado-bundle.cjs"), "where.jar", "--out", "both"];
    const bundle = (...args) =>
      here(".", process.execPath, ...bundler, ...libraries.map((home) => `--library=${home}`), ...args);
    expect(bundle("--hosts", "linux-x64,win32-x64", "--skip-checks").exit).toBe(0);
    fs.writeFileSync(at("both/bin/mine.exe"), "");
    expect(bundle("--command", "there").exit).toBe(0);
    expect(fs.readdirSync(at("both/bin"))).toEqual(["mine.exe", "start.cjs", "there.exe"]);
    expect(await wine(["..\\both\\bin\\there.exe", ...ARGS])).toEqual(ran("java-home-windows"));
    expect(here(".", process.execPath, "both/bin/start.cjs", ...ARGS)).toEqual(ran("java-home"));
  });
});

describe("on Linux", () => {
  const library = "node_modules/cortado-library-linux";
  const version = { exit: 0, stdout: "openjdk 17.0.1\n", stderr: "" };

  beforeAll(() => {
    create("linux", (own) => own);
    expect(here("linux", "npm", "install", "--ignore-scripts", ...OFFLINE)).toMatchObject({ exit: 0 });
  });

  test("npm installs Linux's libraries alone, and their commands find Cortado", () => {
    expect(librariesIn("linux")).toEqual(["cortado-library-linux"]);
    expect(here("linux", "node_modules/.bin/cortado", "--full-version")).toEqual(version);
    expect(here("linux", `${library}/java-home/bin/java`, "--full-version")).toEqual(version);
  });

  test.each([
    ['import "cortado";', ["java-home"]],
    ['import "cortado"; import "cortado/java-25";', ["java-home", "java-home-25"]],
  ])("a file tracer follows %s into the libraries' package", async (source, homes) => {
    fs.writeFileSync(at("linux/app.mjs"), source);
    const { fileList } = await nodeFileTrace([at("linux/app.mjs")], { base: at("linux") });
    const images = [...fileList].filter((file) => file.endsWith("lib/modules")).sort();
    expect(images).toEqual(homes.map((home) => `${library}/${home}/lib/modules`).sort());
    expect(fileList).toContain(`${library}/cortado.cjs`);
  });

  test("without the optional package, the error names it", () => {
    fs.rmSync(at("linux", library), { recursive: true });
    expect(here("linux", "node_modules/.bin/cortado", "-version")).toMatchObject({
      exit: 1,
      stderr: expect.stringMatching(
        /^Error: .* optional package cortado-library-linux@\S+, is missing.*--omit=optional/,
      ),
    });
  });
});
