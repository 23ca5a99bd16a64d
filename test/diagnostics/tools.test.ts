// The profiler, the perf map and the thread dump.

import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { jdkHome } from "../../scripts/machine/jdks.mjs";
import { withClasses } from "./support.ts";

const { folder, run, cortado } = withClasses(
  ...["Busy", "Inlined", "Stuck"].map((name) => `test/diagnostics/${name}.java`),
);

describe("-XX:CPUProfile", () => {
  test.each(["-Xmixed", "-zero"])("gives each sample its Java stack with %s", async (mode) => {
    expect((await cortado(`${mode} -XX:CPUProfile=busy.cpuprofile Busy`)).exit).toBe(5);
    const { nodes, samples, timeDeltas, startTime, endTime } = JSON.parse(
      readFileSync(join(folder, "busy.cpuprofile"), "utf8"),
    );
    const paths = new Map([[1, "(root)"]]);
    const names = new Map(nodes.map(({ id, callFrame }) => [id, callFrame.functionName]));
    for (const { id, children } of nodes)
      for (const child of children) paths.set(child, `${paths.get(id)} > ${names.get(child)}`);
    expect(paths.size).toBe(nodes.length);
    expect(timeDeltas).toHaveLength(samples.length);
    expect(Math.min(...timeDeltas)).toBe(0);
    expect(timeDeltas.reduce((a, b) => a + b)).toBe(endTime - startTime);

    const sampled = samples.map((id) => paths.get(id));
    // The compilers inline `small`, and `loop` too.
    const inLoop = new Set(sampled.filter((path) => path.endsWith("Busy.loop")));
    expect([...inLoop]).toEqual([
      '(root) > Thread "worker" > java.lang.Thread.run > Busy.work > Busy.small > Busy.loop',
    ]);
    expect(sampled).toContain("(root) > (garbage collector)");
    expect(sampled).toContain("(root) > (idle)");
    expect(sampled).toContainEqual(expect.stringMatching(/^\(root\) > Thread "main" > Busy.main > Busy.fail/));
    const loop = nodes.find(({ callFrame }) => callFrame.functionName === "Busy.loop");
    expect(loop.callFrame).toMatchObject({ url: "Busy.java", lineNumber: 6 });
    expect(loop.positionTicks).toContainEqual({ line: 7, ticks: expect.any(Number) });
  });

  test("refuses a file that cannot be written, before the program runs", async () => {
    expect(await cortado("-XX:CPUProfile=missing/a.cpuprofile Stuck")).toMatchObject({
      stdout: "",
      stderr: "Error: Cannot write the CPU profile to missing/a.cpuprofile: No such file or directory\n",
      exit: 1,
    });
  });
});

test.runIf(process.platform === "linux" && process.arch === "x64")("the perf map names all code once", async () => {
  const { pid } = await cortado("-XX:+DumpPerfMapAtExit Busy");
  const path = `/tmp/perf-${pid}.map`;
  const lines = readFileSync(path, "utf8").trimEnd().split("\n");
  rmSync(path);
  const entries = lines.map((line) => /^([0-9a-f]+) ([0-9a-f]+) (.+)$/.exec(line));
  expect(entries.map(([, , , name]) => name)).toEqual(
    expect.arrayContaining([
      "Interpreter",
      "[stub] enter",
      "[stub] call_stub",
      "[stub] i2c (I)",
      "[L1] int Busy.loop(int)",
    ]),
  );
  let end = 2 ** 32;
  for (const [, start, size] of entries) {
    expect(Number.parseInt(start, 16)).toBeGreaterThanOrEqual(end);
    end = Number.parseInt(start, 16) + Number.parseInt(size, 16);
  }
});

describe("SIGQUIT", () => {
  function watch(stdout, child) {
    if (stdout === "ready\n") child.kill("SIGQUIT");
    else if (stdout.includes("Found 1 deadlock.")) child.kill("SIGTERM");
  }

  /** The program's own threads and the deadlock, with objects numbered as they appear. */
  function essence({ stdout }) {
    const objects = [];
    return stdout
      .slice(stdout.indexOf('"t-sleeper"'), stdout.indexOf("Found 1 deadlock."))
      .replace(/^("[^t].*|JNI global.*|\tat .*\$\$Lambda.*| {3}Locked ownable synchronizers:\n\t- None)$/gm, "")
      .replace(/ #\d+( \[\d+\])?| cpu=.* nid=\w+| +\[0x\w+\]|(?<=lock monitor )\w+/g, "")
      .replace(/0x\w{16}/g, (address) => objects.indexOf(address) + 1 || objects.push(address))
      .replace(/\n+/g, "\n");
  }

  test("puts a lock under the inlined method that took it", async () => {
    const { stdout } = await cortado("-XX:CompileThreshold=20 -XX:L2Threshold=0 Inlined", {
      watch: (text, child) =>
        (text === "ready\n" || text.includes("Finalizer")) && child.kill(text === "ready\n" ? "SIGQUIT" : "SIGTERM"),
    });
    expect(stdout).toMatch(
      /Inlined.inner.*\n\t- locked .*Class for Inlined\)\n.*Inlined.middle.*\n.*Inlined.outer.*\n\t- locked .*Object\)\n.*Inlined.main/,
    );
  });

  test("shows a carrier and its virtual thread as HotSpot 25 does", async () => {
    const options = ["-Djdk.virtualThreadScheduler.parallelism=1", "Stuck"];
    const hotSpot = await run([`${jdkHome(25)}/bin/java`, "-XX:+PrintConcurrentLocks", ...options], { watch });
    const actual = await cortado(`--library=${jdkHome(25)} ${options.join(" ")}`, { watch });
    expect(essence(actual)).toBe(essence(hotSpot));
    expect(actual.stdout).toMatch(
      / #\d+ \[\d+\] daemon .*\n {3}Carrying virtual thread (#\d+)\n(\t.*\n)+ {3}Mounted virtual thread \1\n/,
    );
  });

  let expected = "";
  test.each(["-Xcomp", "-zero"])("prints the dump that HotSpot does with %s", async (mode) => {
    expected ||= essence(await run(["java", "-XX:+PrintConcurrentLocks", "Stuck"], { watch }));
    const actual = await cortado(`${mode} Stuck`, { watch });
    expect(essence(actual)).toBe(expected);
    expect(expected).toContain('which is held by "t-c"');
    expect(actual.stdout).toMatch(/^ready\n\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\nFull thread dump Cortado /);
  });
});
