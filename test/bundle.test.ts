// `cortado-bundle`'s choices and refusals. `package.test.ts` publishes and installs a bundle.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { jdkHome } from "../scripts/machine/jdks.mjs";
import { writeZip } from "../src/host/node/zip/zip-writer.ts";
import { ROOT } from "./support/programs.mjs";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "cortado-bundle-"));
const at = (name) => path.join(folder, name);
afterAll(() => fs.rmSync(folder, { recursive: true }));

/** JDK 25 may be in no usual folder. */
const ENVIRONMENT = { ...process.env, PATH: [process.env.PATH, path.join(jdkHome(25), "bin")].join(path.delimiter) };

function node(script, ...args) {
  // A bundle is to run on its own library.
  const env = script.endsWith("start.cjs") ? { ...ENVIRONMENT, CORTADO_LIBRARY: undefined } : ENVIRONMENT;
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], {
    cwd: folder,
    env,
    encoding: "utf8",
  });
  return { status, output: stdout + stderr };
}

const bundle = (line) => node(path.join(ROOT, "dist/cortado-bundle.cjs"), ...line.split(" "));
const manifest = () => JSON.parse(fs.readFileSync(at("out/package.json"), "utf8"));
const modules = () => /^MODULES="(.*)"$/m.exec(fs.readFileSync(at("out/runtime/java-home/release"), "utf8"))[1];

const FILES = {
  "Main.java": `public class Main {
    public static void main(String[] args) throws Exception {
      System.out.println(Helper.find() + " " + System.getProperty("mood") + " " + args[0]);
    }
  }`,
  "Helper.java": `public class Helper {
    static Module find() throws Exception { return Class.forName("java.util.logging.Level").getModule(); }
  }`,
  "Others.java": `class NoMain {}
    class NotStatic { public void main(String[] args) {} }
    class Derived extends Helper { public static void main(String[] args) {} }
    class Eager { static Object helper = new Helper(); public static void main(String[] args) {} }
    class Branching { public static void main(String[] args) { if (args.length > 0) new Helper(); } }
    class Later { public static void main(String[] args) { Feature.unlessEmpty(args); } }
    class Optional { public static void main(String[] args) { Feature.ifAsked(args); } }
    class Feature {
      static void unlessEmpty(String[] args) { if (args.length == 0) return; new Helper(); }
      static void ifAsked(String[] args) { if (args.length > 0) new Helper(); }
    }
    class Logging { public static void main(String[] args) { java.util.logging.Logger.getGlobal(); } }
    class Guarded {
      public static void main(String[] args) {
        try { new Helper(); } catch (NoClassDefFoundError e) { System.out.println("alone"); }
      }
    }`,
  "manifest.txt": "Main-Class: Main\nClass-Path: lib/helper.jar\n",
  "taken/notes.txt": "mine",
};

beforeAll(() => {
  for (const name of ["lib", "taken"]) fs.mkdirSync(at(name));
  for (const [name, text] of Object.entries(FILES)) fs.writeFileSync(at(name), text);
  const tool = (name, ...args) => execFileSync(name, args, { cwd: folder });
  tool("javac", "Main.java", "Helper.java", "Others.java");
  tool("jar", "cf", "lib/helper.jar", "Helper.class");
  tool("jar", "cfm", "My_Tool-2.1.jar", "manifest.txt", "Main.class");

  const classFile = (name) => fs.readFileSync(at(`${name}.class`));
  const ofVersion = (name, major) => classFile(name).fill(major, 7, 8);
  const others = [
    "NoMain",
    "NotStatic",
    "Derived",
    "Eager",
    "Branching",
    "Logging",
    "Guarded",
    "Later",
    "Optional",
    "Feature",
    "Main",
  ];
  const all = Object.fromEntries(others.map((name) => [`${name}.class`, classFile(name)]));
  jar("others.jar", "", all);
  jar("lost.jar", "Class-Path: lib/gone.jar", all);
  jar("absolute.jar", `Class-Path: ${pathToFileURL(at("lib/helper.jar"))}`, all);
  jar("new.jar", "Main-Class: Main", { "Main.class": ofVersion("Main", 65) });
  jar("new-helper.jar", "Main-Class: Main", { ...all, "Helper.class": ofVersion("Helper", 65) });
  jar("future.jar", "Main-Class: Main", { "Main.class": ofVersion("Main", 70) });
  jar("cut.jar", "Main-Class: Main", { "Main.class": classFile("Main").subarray(0, 100) });
  jar("misplaced.jar", "Main-Class: a.Main", { "a/Main.class": classFile("Main") });
  jar("manifest.jar", "Main-Class: Guarded\nno colon", all);
  jar("versions.jar", "Main-Class: Guarded\nMulti-Release: true\nClass-Path: gone.jar", {
    "META-INF/versions/11/Guarded.class": classFile("Guarded"),
    "META-INF/versions/21/Guarded.class": ofVersion("Guarded", 65),
  });
});

function jar(name, manifest, files) {
  fs.writeFileSync(at(name), writeZip({ "META-INF/MANIFEST.MF": Buffer.from(`${manifest}\n`), ...files }));
}

test("a bundle carries the manifest's class path, and a module that only a string names", () => {
  expect(bundle("My_Tool-2.1.jar --out out --java-option=-Dmood=calm").status).toBe(0);
  expect(manifest()).toMatchObject({ name: "my-tool", version: "2.1.0", bin: { "my-tool": "bin/start.cjs" } });
  expect(modules()).toBe("java.base java.logging");
  expect(node("out/bin/start.cjs", "--help")).toEqual({ status: 0, output: "module java.logging calm --help\n" });
});

test("bundling again keeps the user's additions", () => {
  fs.writeFileSync(at("out/package.json"), JSON.stringify({ ...manifest(), license: "MIT" }));
  fs.writeFileSync(at("out/README.md"), "mine");
  const line = "My_Tool-2.1.jar --out out --package-version 2.2.0 --exclude-modules java.logging --add-modules jdk.net";
  expect(bundle(line).status).toBe(0);
  expect(manifest()).toMatchObject({ name: "my-tool", version: "2.2.0", license: "MIT" });
  expect(fs.readFileSync(at("out/README.md"), "utf8")).toBe("mine");
  expect(modules()).toBe("java.base jdk.net");
});

test.each([
  ["My_Tool-2.1.jar", "--out must name"],
  ["absent.jar --out new", "absent.jar does not exist"],
  ["Main.java --out new", "is not a valid JAR"],
  ["lib/helper.jar --out new", "has no Main-Class"],
  ["lib/helper.jar --main-class Main --out new", "the main class Main is not in"],
  ["My_Tool-2.1.jar --out new --name Tool", "--name must be an npm name"],
  ["My_Tool-2.1.jar --out new --colour", "Unknown option '--colour'"],
  ["My_Tool-2.1.jar --out new --add-modules java.tea", "has no module java.tea"],
  ["My_Tool-2.1.jar --out new --hosts linux,amiga", '--hosts takes linux, macos, windows, .*not "amiga"'],
  ["My_Tool-2.1.jar --out new --hosts win32-x64 --library 25", "no class library of Java 25 for Windows here"],
  ["My_Tool-2.1.jar --out taken", "taken is neither empty nor an earlier bundle"],
])("%s is refused", (line, message) => {
  expect(bundle(line)).toEqual({ status: 1, output: expect.stringMatching(`^Error: .*${message}.*\n$`) });
  expect(fs.existsSync(at("new"))).toBe(false);
  expect(fs.readdirSync(at("taken"))).toEqual(["notes.txt"]);
});

/** Every file below a folder, with the time of its last change. */
const contents = (name) =>
  fs
    .readdirSync(at(name), { recursive: true })
    .sort()
    .map((file) => [file, fs.statSync(at(`${name}/${file}`)).isFile() && fs.statSync(at(`${name}/${file}`)).mtimeMs]);

test.each([
  ["new.jar --library 17", "Main has been compiled by a more recent version .*65.*Give --library 25"],
  ["new-helper.jar --library 17", "Main needs Helper, which does not load: .*more recent version"],
  ["future.jar", "Main needs Java 26. No option helps"],
  ["cut.jar", "Truncated class file"],
  ["misplaced.jar", "wrong name: Main"],
  ["others.jar --main-class Derived", "Derived needs Helper, and that is not in the bundle"],
  ["others.jar --main-class Eager", "Eager needs Helper"],
  ["others.jar --main-class Main", "Main needs Helper.*--class-path"],
  ["others.jar --main-class Logging --exclude-modules java.logging", "whose module java.logging is excluded"],
  ["lost.jar --main-class Branching", "Branching needs Helper.* lacks lib/gone.jar"],
  ["lost.jar --main-class Later", "Feature needs Helper"],
  ["absolute.jar --main-class Main", "Main needs Helper.* lacks file:"],
  ["others.jar --main-class NoMain", "Main method not found in class NoMain"],
  ["others.jar --main-class NotStatic", "Main method is not static in class NotStatic"],
  ["manifest.jar", "An unexpected error occurred while trying to open file manifest.jar"],
  ["My_Tool-2.1.jar --java-option=-Xcolour", "Unrecognized option: -Xcolour"],
])("%s could not start, and an earlier bundle stays as it was", (line, message) => {
  const before = contents("out");
  const output = expect.stringMatching(`^(Warning: .*\n)?Error: the bundle of \\S+ could not start: .*${message}.*\n$`);
  expect(bundle(`${line} --out out`)).toEqual({ status: 1, output });
  expect(contents("out")).toEqual(before);
});

test("a bundle that could not start leaves no new folder", () => {
  expect(bundle("cut.jar --out new/deep").status).toBe(1);
  expect(fs.existsSync(at("new"))).toBe(false);
});

test.each([
  ["others.jar --main-class Branching", ""],
  ["lost.jar --main-class Branching --skip-checks", ""],
  ["lost.jar --main-class Optional", ""],
  ["versions.jar", "alone\n"],
])("%s does without a class, and is bundled", (line, output) => {
  expect(bundle(`${line} --out optional`).status).toBe(0);
  expect(node("optional/bin/start.cjs")).toEqual({ status: 0, output });
});

test("a bundle of version 0.1.0 is brought up to date with the user's additions", () => {
  const write = (files) => {
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(at(`first/${name}`)), { recursive: true });
      fs.writeFileSync(at(`first/${name}`), text);
    }
  };
  // The layout and the manifest that version 0.1.0 writes.
  const stale = ["app/My_Tool-2.0.jar", "runtime/java-home/lib/ct.sym"];
  const generated = ["bin/start.cjs", "runtime/cortado.cjs", "runtime/java-home/lib/modules", ...stale];
  write(Object.fromEntries(generated.map((name) => [name, "old"])));
  const written = {
    name: "my-tool",
    version: "2.0.0",
    description: "The mine command, which needs no installed Java",
    bin: { mine: "bin/start.cjs" },
    files: ["bin", "app", "runtime"],
    engines: { node: ">=20" },
    dependencies: { "iced-x86": "^1.21.0", koffi: "^3.3.4", pako: "^3.0.3" },
  };
  const edited = {
    ...written,
    license: "MIT",
    scripts: { test: "mine --help" },
    bin: { extra: "bin/extra.cjs", ...written.bin, alias: "./bin/start.cjs" },
    files: [...written.files, "docs"],
    engines: { node: ">=22", npm: ">=10" },
    dependencies: { ...written.dependencies, other: "^1.0.0" },
  };
  const addon = "node_modules/@koromix/koffi-darwin-arm64/package.json";
  const additions = [
    "README.md",
    "docs/guide.md",
    "bin/extra.cjs",
    "bin/mine.exe",
    ".npmrc",
    "node_modules/other/index.js",
    addon,
  ];
  write({ "package.json": JSON.stringify(edited), ...Object.fromEntries(additions.map((name) => [name, name])) });

  // The program has moved on to a newer release meanwhile.
  expect(bundle("new-helper.jar --out first").output).toContain("these modules of Java 25:");
  // The addon tells that a Mac has made the bundle.
  expect(JSON.parse(fs.readFileSync(at("first/runtime/bundle.json"), "utf8"))).toEqual({
    hosts: ["darwin-arm64", `${process.platform}-${process.arch}`],
  });
  expect(fs.readFileSync(at("first/runtime/java-home/release"), "utf8")).toMatch(/^JAVA_VERSION="25/m);
  expect(fs.readdirSync(at("first/runtime")).filter((name) => name.startsWith("java"))).toEqual(["java-home"]);
  const { dependencies } = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8"));
  expect(JSON.parse(fs.readFileSync(at("first/package.json"), "utf8"))).toEqual({
    ...edited,
    dependencies: { ...edited.dependencies, ...dependencies },
  });
  for (const name of additions) expect(fs.readFileSync(at(`first/${name}`), "utf8")).toBe(name);
  expect(stale.filter((name) => fs.existsSync(at(`first/${name}`)))).toEqual([]);
  expect(node("first/bin/start.cjs", "new")).toEqual({ status: 0, output: "module java.logging null new\n" });
});
