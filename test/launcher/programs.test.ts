// The entry points and source programs of Java 25, against its `java`.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { jdkHome } from "../../scripts/machine/jdks.mjs";
import { CORTADO } from "../support/run.mjs";

const SOURCES = {
  "Mains.java": `
    class Mixed { static void main() {} void main(String[] args) { System.out.println(args.length); } }
    class Throws { Throws() { throw new IllegalStateException(); } void main() {} }
    interface Face { default void main() { System.out.println(getClass()); } }
    class Heir implements Face {}
    abstract class Abstract { void main() {} }
    class Finalized {
      protected void finalize() { System.out.println("finalized"); }
      static void main() { new Finalized(); System.gc(); System.runFinalization(); }
    }`,
  "several/Main.java": `public class Main {
      static { System.err.println("initialized"); }
      public static void main(String[] args) throws Exception { System.exit(Other.STATUS + System.in.read()); }
    }`,
  "several/Other.java": "class Other { static final int STATUS = 1; }",
};

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "cortado-launcher-"));
const tool = (release, name) => path.join(jdkHome(release), "bin", name);

function run(command, args, env = {}) {
  const settings = { cwd: folder, env: { ...process.env, ...env }, input: "A", encoding: "utf8", timeout: 200_000 };
  const { status, stdout, stderr } = spawnSync(command, args, settings);
  return { status, stdout, stderr };
}

beforeAll(() => {
  fs.mkdirSync(path.join(folder, "several"));
  for (const [name, text] of Object.entries(SOURCES)) fs.writeFileSync(path.join(folder, name), text);
  execFileSync(tool(21, "javac"), ["-J-XX:TieredStopAtLevel=1", "Mains.java"], { cwd: folder, stdio: "pipe" });
});
afterAll(() => fs.rmSync(folder, { recursive: true }));

test.each([
  [25, "Mixed a b"],
  [25, "Throws"],
  [25, "Heir"],
  [25, "--finalization=disabled -Xshare:off Finalized"],
  [21, "--enable-preview Abstract"],
])("on %i, %s", (release, line) => {
  const args = line.split(" ");
  const actual = run(process.execPath, [CORTADO, `--library=${jdkHome(release)}`, ...args]);
  expect(actual).toEqual(run(tool(release, "java"), args));
});

test("a source program that 17 refuses runs once, on 25", () => {
  const env = { CORTADO_LIBRARY: "installed", JAVA_HOME: jdkHome(25) };
  const actual = run(process.execPath, [CORTADO, "several/Main.java"], env);
  expect(actual).toEqual({ status: 66, stdout: "", stderr: "initialized\n" });
});
