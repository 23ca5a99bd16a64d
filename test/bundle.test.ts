// `cortado-bundle`'s choices and refusals. `package.test.ts` publishes and installs a bundle.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ROOT } from "./support/programs.mjs";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "cortado-bundle-"));
const at = (name) => path.join(folder, name);
afterAll(() => fs.rmSync(folder, { recursive: true }));

function node(script, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], { cwd: folder, encoding: "utf8" });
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
  "manifest.txt": "Main-Class: Main\nClass-Path: lib/helper.jar\n",
  "taken/notes.txt": "mine",
};

beforeAll(() => {
  for (const name of ["lib", "taken"]) fs.mkdirSync(at(name));
  for (const [name, text] of Object.entries(FILES)) fs.writeFileSync(at(name), text);
  const tool = (name, ...args) => execFileSync(name, args, { cwd: folder });
  tool("javac", "Main.java", "Helper.java");
  tool("jar", "cf", "lib/helper.jar", "Helper.class");
  tool("jar", "cfm", "My_Tool-2.1.jar", "manifest.txt", "Main.class");
});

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
  ["My_Tool-2.1.jar --out taken", "taken is neither empty nor an earlier bundle"],
])("%s is refused", (line, message) => {
  expect(bundle(line)).toEqual({ status: 1, output: expect.stringMatching(`^Error: .*${message}.*\n$`) });
  expect(fs.existsSync(at("new"))).toBe(false);
  expect(fs.readdirSync(at("taken"))).toEqual(["notes.txt"]);
});
