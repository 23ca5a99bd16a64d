// What Java 21 and 25 change in the options, against each one's `java`.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { jdkHome } from "../../scripts/machine/jdks.mjs";
import { featureRelease } from "../../src/host/node/library.ts";
import { LaunchMode } from "../../src/vm/launch-request.ts";
import { parseCommandLine } from "../../src/vm/options/command-line.ts";
import { LauncherExit } from "../../src/vm/options/launcher-exit.ts";
import { neededRelease } from "../../src/vm/options/needed-release.ts";
import { RELEASE_CHANGES } from "../../src/vm/options/release-changes.ts";

const UNLOCKS = ["-XX:+UnlockDiagnosticVMOptions", "-XX:+UnlockExperimentalVMOptions"];
const words = (text = "") => text.split(/\s+/).filter(Boolean);
const folder = mkdtempSync(join(tmpdir(), "cortado-options-"));
afterAll(() => rmSync(folder, { recursive: true }));

function java(release, args) {
  const { status, stdout, stderr } = spawnSync(join(jdkHome(release), "bin/java"), args, { env: {}, encoding: "utf8" });
  return { status, stdout, stderr: stderr.replace(/^OpenJDK .* VM warning:/gm, "Warning:") };
}

function cortado(release, args) {
  let stderr = "";
  try {
    const { options } = parseCommandLine(args, { CORTADO_LIBRARY: jdkHome(release) }, (line) => {
      stderr += `${line}\n`;
    });
    return { options, exit: { status: 0, stdout: "", stderr } };
  } catch (error) {
    if (!(error instanceof LauncherExit)) throw error;
    return { exit: { status: error.status, stdout: error.stdout, stderr: stderr + error.stderr } };
  }
}

describe.each([21, 25])("Java %i", (release) => {
  const unlocked = java(release, [...UNLOCKS, "-XX:+PrintFlagsFinal", "-version"]).stdout;
  const flags = new Map(
    Array.from(unlocked.matchAll(/^ *(\w+) (\w+) += ([^\s{]*)/gm), ([, type, name, value]) => [
      name,
      type === "bool" ? `-XX:${value === "true" ? "+" : "-"}${name}` : `-XX:${name}=${value}`,
    ]),
  );

  test("accepts every flag of HotSpot with its own value", () => {
    expect(flags.size).toBeGreaterThan(800);
    expect([...flags.values()].filter((flag) => cortado(release, [flag, "Main"]).exit.status !== 0)).toEqual([]);
  });

  // An option that is unknown ends each line, so that `java` starts no VM.
  test.each([
    "-verbosegc -verify -verifyremote -noclassgc -debug -mx64m -ms8m -ss1m -noverify",
    "-Xdebug -Xverify:none --illegal-access=permit -Djava.compiler=x",
    "-XX:MaxRAMPercentage=1e1 -XX:MinRAMPercentage=.5 --finalization=disabled -XX:+ZGenerational -XX:-UseSharedSpaces",
    "-XX:LockingMode=1 -XX:+UseCompressedClassPointers -XX:-UseOprofile -XX:-FlightRecorder",
    ...words(`-Xfuture -Xnoagent -cs --finalization --finalization=x --illegal-native-access=deny
      --sun-misc-unsafe-memory-access=x -XX:+UseBiasedLocking -XX:MaxRAMFraction=2 -XX:+UseCompactObjectHeaders`),
  ])("answers %s as java does", (line) => {
    const args = [...UNLOCKS, ...words(line), "-last", "Main"];
    const expected = java(release, args);
    const stderr = expected.stderr.replace(/^Did you mean .*\? ?\n?/m, "");
    expect(cortado(release, args).exit).toEqual({
      ...expected,
      stdout: expected.stdout.replace(/^\[.*\n/gm, ""),
      stderr,
    });
  });

  test("ignores and refuses the flags that java does", () => {
    const lists = RELEASE_CHANGES.flatMap(({ removed, obsolete = {} }) => [removed, ...Object.values(obsolete)]);
    const gone = [...new Set(lists.flatMap(words))].filter((name) => /^\w/.test(name) && !flags.has(name));
    const args = gone.filter((name) => name !== "DefaultMaxRAMFraction").map((name) => `-XX:-${name}`);
    const warnings = java(release, ["-XX:+IgnoreUnrecognizedVMOptions", ...args, "-Xmx0"]).stderr.match(
      /^Warning.*\n/gm,
    );
    const accepted = args.map((flag) => cortado(release, [flag, "Main"]).exit).filter(({ status }) => status === 0);
    expect(accepted.map(({ stderr }) => stderr)).toEqual(warnings);
  });
});

test("the options of Java 25 reach the library", () => {
  const line = "--illegal-native-access=deny --sun-misc-unsafe-memory-access=warn --finalization=disabled Main";
  const { properties, finalizes } = cortado(25, words(line)).options;
  const values = ["jdk.module.illegal.native.access", "sun.misc.unsafe.memory.access"].map((key) =>
    properties.get(key),
  );
  expect([...values, finalizes]).toEqual(["deny", "warn", false]);
  expect(cortado(25, ["-XX:AOTMode=create"]).exit).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(cortado(17, ["--finalization=disabled", "Main"]).exit.stderr).toMatch(/^Unrecognized option/);
});

test.each([
  ["", true],
  ["--source 17", false],
  ["-Djava.security.manager=allow", false],
])("whether a source file gets a second attempt with %j is %s", (line, expected) => {
  const file = join(folder, "Classic.java");
  writeFileSync(file, "class Classic { public static void main(String[] args) {} }");
  const env = { CORTADO_LIBRARY: "installed", JAVA_HOME: jdkHome(25), PATH: join(jdkHome(17), "bin") };
  const { options, findNewer } = parseCommandLine([...words(line), file], env, expect.fail);
  expect([featureRelease(options.javaHome), findNewer?.() !== undefined]).toEqual([17, expected]);
});

describe("the oldest release that takes", () => {
  test.each([
    ["-Xmx1g -XX:+UseG1GC -XX:+EnableDynamicAgentLoading -XX:+Foo", 17],
    ["--finalization=disabled", 21],
    ["-XX:+ZGenerational -XX:AOTCache=app.aot", 25],
    ["-XX:+ZGenerational -XX:+IgnoreUnrecognizedVMOptions", 17],
    ["-Djdk.internal.javac.source=11", 17],
    ["-Djdk.internal.javac.source=22", 22],
  ])("%s is %i", (line, release) => expect(neededRelease(undefined, words(line), undefined, {}).release).toBe(release));

  test("preview features is theirs alone", () => {
    const options = ["--enable-preview", "-Djdk.internal.javac.source=21"];
    expect(neededRelease(undefined, options, undefined, {})).toEqual({ release: 21, isExact: true });
  });

  test.each([
    ["--release 17 -d 21 A.java", 17],
    ["--release 21", 21],
    ["--source=25", 25],
    ["-source 1.8 -target 1.8", 17],
    [`@${join(folder, "arguments")}`, 21],
  ])("javac %s is %i", (line, release) => {
    writeFileSync(join(folder, "arguments"), '"--release"\n"21"\n');
    expect(neededRelease(undefined, [], words(line), {}).release).toBe(release);
  });

  test.each([
    ["void main() {}", 25],
    ["class A { static void main() throws Exception {} }", 25],
    ["class A { static int x; public void main(String[] args) {} }", 25],
    ["class A { void main() {} public static void\nmain(String... args) {} }", 17],
    ["// void main() {}\nclass A extends B {}", 17],
  ])("the source %j is %i", (text, release) => {
    const file = join(folder, "A.java");
    writeFileSync(file, text);
    expect(neededRelease({ kind: "run", mode: LaunchMode.Source, args: [file] }, [], undefined, {}).release).toBe(
      release,
    );
  });
});
