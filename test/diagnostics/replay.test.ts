// -XX:ScheduleSeed and -XX:ScheduleSearch.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "../support/programs.mjs";
import { withClasses } from "./support.ts";

const { folder, cortado } = withClasses(
  "test/diagnostics/Seeded.java",
  "examples/races/LostUpdate.java",
  "examples/races/LockOrder.java",
);

describe.concurrent("a seed", () => {
  test("decides the whole run, whatever the cache holds and whatever watches it", async () => {
    const feed = (stdin) => stdin.end("XYZ");
    const [warm, cold, other] = await Promise.all([
      cortado("-XX:ScheduleSeed=5 Seeded chance", { feed }),
      cortado("-XX:ScheduleSeed=5 -Xcomp -Dsun.stdout.encoding=UTF-8 -XX:CPUProfile=p.cpuprofile Seeded chance", {
        feed,
        env: { CORTADO_CACHE: join(folder, "cache") },
      }),
      cortado("-XX:ScheduleSeed=6 Seeded chance", { feed }),
    ]);
    expect(warm.stdout).toMatch(/^[abc]*X[abc]*Y[abc]*Z[abc]*\n\[.*\]\n$/);
    expect(cold.stdout).toBe(warm.stdout);
    expect(other.stdout).toMatch(/X.*Y.*Z/);
    expect(other.stdout.split("\n")[0]).not.toBe(warm.stdout.split("\n")[0]);
  });

  test("switches between any two accesses, skips waits, and lets sockets work", async () => {
    expect(await cortado("-XX:ScheduleSeed=0 Seeded gaps time sockets")).toMatchObject({
      stdout: "[0, 1, 2, 3, 4, 5, 6, 7]\n[1, 2, 3, 6]\n[42, 0, 0]\n",
      exit: 0,
    });
  });

  test("breaks no correct program", async () => {
    const { stdout } = await cortado("-XX:ScheduleSeed=4294967295 -XX:GCALotInterval=20 Seeded sound");
    expect(stdout).toBe("[1000, 1000, 1000, 1000]\n");
  });

  test.each([
    ["forgotten", "parking to wait for"],
    ["busy", "Found 1 deadlock."],
  ])("ends a run that is stuck: %s", async (part, evidence) => {
    const { stderr, exit } = await cortado(`-XX:ScheduleSeed=1 Seeded ${part}`);
    expect(stderr).toMatch(/^Deadlock with -XX:ScheduleSeed=1\n/);
    expect(stderr).toContain(evidence);
    expect(exit).toBe(3);
  });
});

describe.concurrent("a search", () => {
  // A seed's schedule depends on the library's code, so the manual's seeds are only where the search starts.
  const manual = readFileSync(join(ROOT, "docs/diagnostics.md"), "utf8");

  test.each([
    ["LostUpdate", "fails with an uncaught exception", "a sale was lost"],
    ["LockOrder", "deadlocks", 'which is held by "deposit"'],
  ])("finds the race in %s, and its seed replays it", async (example, verdict, evidence) => {
    const [, known] = new RegExp(`Seed (\\d+) ${verdict}`).exec(manual);
    const found = await cortado(`-XX:ScheduleSearch=${known}-200 ${example}`);
    const [line, flag] = new RegExp(`Seed \\d+ ${verdict}\\. Replay it with (.*)\\n$`).exec(found.stderr);
    expect(found.exit).toBe(1);
    expect(found.stderr).toContain(evidence);
    const replay = await cortado(`${flag} ${example}`);
    expect([replay.stdout, replay.stderr + line]).toEqual([found.stdout, found.stderr]);
  });

  test("gives every run the same input", async () => {
    const { stderr, exit } = await cortado("-XX:ScheduleSearch=2 Seeded echo", { feed: (stdin) => stdin.write("y") });
    expect([stderr, exit]).toEqual(["No seed from 1 to 2 fails.\n", 0]);
  });

  test("stops at a status other than 0", async () => {
    expect((await cortado("-XX:ScheduleSearch=9 Seeded echo")).stderr).toMatch(/^Seed 1 fails with exit status 4\./);
  });

  test.each([
    ["-XX:ScheduleSeed=-1", "Improperly specified"],
    ["-XX:ScheduleSeed=4294967296", "outside the allowed range"],
    ["-XX:ScheduleSearch=5-4", "Improperly specified"],
    ["-XX:ScheduleSearch=3 -XX:ScheduleSeed=1", "without -XX:ScheduleSeed"],
  ])("refuses %s", async (flags, message) => {
    expect(await cortado(`${flags} Seeded`)).toMatchObject({ stderr: expect.stringContaining(message), exit: 1 });
  });
});
