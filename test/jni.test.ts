// JNI where `java` is no guide: refusals, mistakes and fatal errors. test/programs/jni has the rest.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { jdkHome } from "../scripts/machine/jdks.mjs";
import { dynamicSymbols } from "../src/host/linux/elf.ts";
import { tableOrder } from "../src/jni/function-table.ts";
import { supportedVersions } from "../src/jni/layout.ts";
import { functionNames } from "../src/jni/mangling.ts";
import { profileOf } from "../src/vm/libraries.ts";
import { includeFolder } from "./support/libraries.mjs";
import { compile, readProgram } from "./support/programs.mjs";
import { CORTADO, execute } from "./support/run.mjs";

const program = readProgram(join(import.meta.dirname, "jni/Edges.java"));
program.libraries.push(join(import.meta.dirname, "jni/edges.c"));
beforeAll(() => compile([program]));

const run = (part, ...flags) =>
  execute(
    [process.execPath, CORTADO, ...flags, ...program.flags, "-cp", `${program.folder}/classes`, "Edges", part],
    120,
  );

test.each([17, 21, 25])("the table has the functions of Java %i's jni.h, in its order, and its versions", (release) => {
  const header = readFileSync(join(includeFolder(release), "jni.h"), "utf8");
  const { jniVersion } = profileOf(jdkHome(release)).release;
  const versions = Array.from(header.matchAll(/#define JNI_VERSION_\w+ +(\w+)/g), (match) => Number(match[1]));
  expect(supportedVersions(jniVersion)).toEqual(versions);
  const table = header.match(/^struct JNINativeInterface_ \{.*?^\};/ms)[0];
  expect(tableOrder(jniVersion)).toEqual(Array.from(table.matchAll(/JNICALL \* ?(\w+)/g), (match) => match[1]));
});

test("a name that would look like an escape has no function", () => {
  expect(functionNames("p/A", "1f", "()V")).toEqual([]);
  expect(functionNames("p/A", "f", "(Lp/2B;)V")).toEqual(["Java_p_A_f"]);
});

test("a library's symbols are read, and any other file has none", () => {
  const folder = program.flags[0].split("=")[1];
  expect(dynamicSymbols(`${folder}/libedges.so`)).toEqual(expect.arrayContaining(["JNI_OnLoad", "pthread_create"]));
  for (const path of [program.file, folder, `${folder}/absent`]) expect(dynamicSymbols(path)).toEqual([]);
});

test("the portable engine refuses a library with an error that can be caught", async () => {
  const { stdout, exit } = await run("empty", "-zero");
  expect([stdout, exit]).toEqual(["fallback: libedges.so: this engine cannot load native libraries\n", 0]);
});

test.each(["-Xint", "-Xmixed"])("an empty native sends no message under %s", async (mode) => {
  const { stdout, exit } = await run("empty", mode, "-XX:+PrintMessageCounts");
  const count = (message) => Number(stdout.match(new RegExp(`(\\d+)  ${message}\n`))?.[1] ?? 0);
  expect([exit, count("jni_attach"), count("jni_function")]).toEqual([0, 1, 0]);
  expect(count("Edges::empty")).toBeLessThan(2);
  expect(count("call_native")).toBeLessThan(150_000);
});

test("C's threads are refused, its mistakes are exceptions, and its destructors run safely", async () => {
  const { stdout, exit } = await run("survive");
  expect(stdout.split("\n")).toEqual([
    "attach: -1",
    "java.lang.NullPointerException",
    "java.lang.IllegalArgumentException: JNI was given a java.lang.String in place of a java.lang.Class",
    "java.lang.NoSuchMethodError: JNI was given an invalid ID",
    "java.lang.NoSuchFieldError: JNI was given an invalid ID",
    "java.lang.IllegalArgumentException: JNI was given a java.lang.String in place of an array of objects",
    "java.lang.IllegalArgumentException: JNI was given a [B in place of an array of int",
    "java.lang.NoSuchMethodError: Method 'Edges.empty(' name or signature does not match",
    "text",
    "released",
    "at exit: -2 0",
    "",
  ]);
  expect(exit).toBe(0);
});

test("one VM at a time has a library, and the next finds its variables new", async () => {
  const options = { classpath: `${program.folder}/classes`, flags: program.flags };
  const script = `
    const { createJvm } = require(${JSON.stringify(join(dirname(CORTADO), "api.cjs"))});
    (async () => {
      const jvms = [await createJvm(${JSON.stringify(options)}), await createJvm(${JSON.stringify(options)})];
      const [first, second] = jvms.map((jvm) => jvm.type("Edges"));
      first.load();
      console.log("first", first.count(), first.count());
      try { second.load(); } catch (error) { console.log(error.message); }
      await jvms[0].close();
      second.load();
      console.log("second", second.count());
      await jvms[1].close();
    })();`;
  const { stdout, exit } = await execute([process.execPath, "-e", script], 120);
  expect(stdout).toMatch(/^first 1 2\n.*already loaded in another VM of this process\nat exit: -2 0\nsecond 1\n/);
  expect(exit).toBe(0);
});

test("an overflow of the C stack stops at its guard", async () => {
  expect((await run("overflow")).exit).toBe("SIGSEGV");
});

test("FatalError ends the VM with the Java stack", async () => {
  const { stdout, exit } = await run("fatal");
  expect(stdout).toMatch(
    /^FATAL ERROR in native method: giving up\n\tat Edges.fatal\(Native Method\)\n\tat Edges.main\(Edges.java:\d+\)\n/,
  );
  expect(exit).toBe(134);
});

test("a JNIEnv on a thread that C created ends the process with a reason", async () => {
  const { stderr, exit } = await run("stray");
  expect([stderr, exit]).toEqual([expect.stringContaining("a JNIEnv was used on a thread that C created"), "SIGILL"]);
});
