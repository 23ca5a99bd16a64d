// The heap's size, running out of it, and containers.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { containerMemory } from "../src/host/node/container.ts";
import { parseCommandLine } from "../src/vm/options/command-line.ts";
import { CORTADO } from "./support/run.mjs";

const MB = 1024 * 1024;
const ENGINES = ["-Xmixed", "-zero"];
const folder = mkdtempSync(join(tmpdir(), "cortado-memory-"));
afterAll(() => rmSync(folder, { recursive: true }));
beforeAll(() => void execFileSync("javac", ["-d", folder, join(import.meta.dirname, "memory/Memory.java")]), 60_000);

function spawn([command, ...args], env = {}) {
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: "utf8", env: { ...process.env, ...env } });
  return { status, stdout, stderr };
}
const program = (flags, args) => ["-cp", folder, ...flags, "Memory", ...args.split(" ")];
const cortado = (flags, args) => spawn([process.execPath, CORTADO, ...program(flags, args)]);
/** Both engines are compared with one run. */
const answers = new Map();
function java(flags, args) {
  const command = ["java", ...program(flags, args)];
  if (!answers.has(`${command}`)) answers.set(`${command}`, spawn(command));
  return answers.get(`${command}`);
}
const optionsOf = (line) => parseCommandLine([...line.split(" "), "Main"], process.env, () => {}).options;

test.each([
  "-XX:MaxRAM=64m",
  "-XX:MaxRAM=300m",
  "-XX:MaxRAM=1001m",
  "-XX:MaxRAM=200m -XX:MinRAMPercentage=12.5 -XX:MaxRAMPercentage=90",
  "-XX:MaxRAM=1g -XX:MaxRAMPercentage=75.0 -XX:MaxRAMFraction=2",
  "-XX:MaxRAM=1g -XX:DefaultMaxRAMFraction=3",
  "-XX:MaxRAM=200m -XX:MinRAMFraction=5",
  "-XX:MaxRAM=1g -Xms600m",
  "-XX:MaxRAM=1g -XX:MinHeapSize=600m",
  "-XX:MaxRAM=4g -XX:ErgoHeapSizeLimit=200m",
  "-XX:MaxRAMPercentage=5",
  "-Xmx100m -XX:MaxRAMPercentage=5",
])("%s gives HotSpot's heap", (line) => {
  const { stdout } = spawn(["java", "-XX:+UseSerialGC", ...line.split(" "), "-XX:+PrintFlagsFinal", "-version"]);
  expect(optionsOf(line).maxHeapSize).toBe(Number(/ MaxHeapSize += (\d+)/.exec(stdout)[1]));
});

describe.each(ENGINES)("with %s", { timeout: 60_000 }, (engine) => {
  test("live objects of any size fill the heap, and no more", () => {
    const shares = cortado([engine, "-Xmx32m"], "fill 1000 100000 1048576 3000000").stdout.trim().split("\n");
    expect(shares.map((share) => share > 0.85 && share < 1)).toEqual([true, true, true, true]);
  });

  test.each([
    [["-XX:+ExitOnOutOfMemoryError"], "thrown direct heap"],
    [["-XX:+ExitOnOutOfMemoryError"], "length"],
    [["-XX:OnOutOfMemoryError=echo a; echo b%%", "-XX:OnOutOfMemoryError=echo c >&2"], "huge heap"],
  ])("%s acts as on java when running out of: %s", (flags, kinds) => {
    const [all, args] = [["-Xmx16m", ...flags], `exhaust ${kinds}`];
    expect(cortado([engine, ...all], args)).toEqual(java(all, args));
  });

  test.each([["-XX:MaxJavaStackTraceDepth=7"], ["-XX:MaxJavaStackTraceDepth=0"], ["-XX:-StackTraceInThrowable"]])(
    "%s and -XX:ActiveProcessorCount act as on java",
    (flag) => {
      const flags = [flag, "-XX:ActiveProcessorCount=37"];
      expect(cortado([engine, ...flags], "processors")).toEqual(java(flags, "processors"));
    },
  );

  test("-XX:+PrintFlagsFinal gives the heap's size", () => {
    const { stdout } = cortado([engine, "-XX:MaxRAM=512m", "-XX:+PrintFlagsFinal"], "max");
    expect(stdout).toMatch(/^ +size_t MaxHeapSize += 134217728 .*^128\n$/ms);
  });

  test("CrashOnOutOfMemoryError ends the VM, and the error names an -Xmx that was cut", () => {
    expect(cortado([engine, "-Xmx4g", "-XX:+CrashOnOutOfMemoryError"], "exhaust huge")).toEqual({
      status: 134,
      stdout: expect.stringMatching(
        /^Aborting due to java.lang.OutOfMemoryError: Java heap space: -Xmx4g was cut to 3g/,
      ),
      stderr: "",
    });
  });

  test("running out ends an embedded VM, and not Node", () => {
    const flags = [engine, "-XX:+ExitOnOutOfMemoryError", "-XX:OnOutOfMemoryError=echo said; kill -9 %p"];
    const script = `
      const { run, createJvm } = require(${JSON.stringify(join(CORTADO, "../api.cjs"))});
      const options = ${JSON.stringify({ classpath: folder, flags })};
      (async () => {
        const { exitCode, stdout } = await run({ ...options, mainClass: "Memory", args: ["exhaust", "huge"] });
        const jvm = await createJvm({ ...options, stdout: new (require("node:stream").PassThrough)() });
        try { jvm.type("Memory").tooMuch(); } catch (error) { console.log(error.name, error.exitCode); }
        console.log(exitCode, await jvm.exited, /^said\\n.*Skipping.*\\nTerminating/m.test(stdout));
      })();`;
    expect(spawn([process.execPath, "-e", script])).toEqual({
      status: 0,
      stdout: "JvmClosedError 3\n3 3 true\n",
      stderr: "",
    });
  });
});

describe.runIf(process.platform === "linux")("a container", { timeout: 60_000 }, () => {
  const LIMIT = 200;
  const inContainer = (flags, args) => {
    const node = [process.execPath, "-r", join(import.meta.dirname, "support/container.cjs")];
    const { stdout } = spawn([...node, CORTADO, ...program(["-Dpeak=true", ...flags], args)], { CONTAINER_MB: LIMIT });
    const [result, memory] = stdout.split("\n");
    const [peak, files] = memory.split(" ").map(Number);
    return { result, peak, anonymous: peak - files };
  };

  describe.each(ENGINES)("with %s", (engine) => {
    test("holds a program that makes much old garbage, whatever -Xmx allows", () => {
      const { result, peak } = inContainer([engine, "-Xmx1g"], "churn 60 400");
      expect([result, peak < LIMIT]).toEqual(["held 60", true]);
    });

    test("is filled by a leak, which ends in an OutOfMemoryError", () => {
      const { result, anonymous } = inContainer([engine], "fill 1000");
      expect([result > 0.55, anonymous <= LIMIT]).toEqual([true, true]);
    });
  });

  test.each([
    [[], LIMIT],
    [["-XX:MaxRAMPercentage=75", "-XX:MinRAMPercentage=40"], 80],
    [["-XX:-UseContainerSupport"], 2048],
  ])("with %j gives a heap of %i MiB", (flags, size) => expect(inContainer(flags, "max").result).toBe(`${size}`));

  const V1 = "36 32 0:33 /docker/a /cg/memory rw - cgroup cgroup rw,memory\n";
  const V2 = "42 32 0:39 / /cg/v\\0402 rw shared:4 - cgroup2 cgroup2 rw\n";
  test.each([
    ["version 2", "0::/\n", { "v 2/memory.max": 64, "v 2/memory.swap.max": 8 }, [64, 72]],
    ["an outer group", "0::/a/b\n", { "v 2/a/b/memory.max": "max", "v 2/a/memory.max": 64 }, [64, 164]],
    ["no limit", "0::/a\n", { "v 2/a/memory.max": "max" }, undefined],
    [
      "version 1 beside version 2",
      "4:memory:/docker/a\n0::/\n",
      { "memory/memory.limit_in_bytes": 32, "memory/memory.memsw.limit_in_bytes": 48, "v 2/memory.max": 64 },
      [32, 48],
    ],
    ["version 1 without a limit", "4:memory:/docker/a\n", { "memory/memory.limit_in_bytes": 2 ** 43 }, undefined],
  ])("is found in %s", (_, groups, limits, expected) => {
    const files = { "/proc/self/cgroup": groups, "/proc/self/mountinfo": V1 + V2 };
    for (const [name, size] of Object.entries(limits)) files[`/cg/${name}`] = `${size * MB || size}\n`;
    const found = containerMemory(
      (path) => files[path],
      () => 100 * MB,
    );
    expect(found && [found.limit / MB, found.limitWithSwap / MB]).toEqual(expected);
  });
});
