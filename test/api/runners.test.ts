// The API among what test runners do to a process.
import path from "node:path";
import { inspect, isDeepStrictEqual } from "node:util";
import { expect, test, vi } from "vitest";
import { execute } from "../support/run.mjs";
import { api, DIST, ENGINES } from "./support.ts";

const GUEST = path.join(import.meta.dirname, "scripts/guest.mjs");

test.each([
  ["fakeTimers", "default"],
  ["fakeTimers", "zero"],
  ["realm", "default"],
  ["realm", "zero"],
  ["crowd", "default"],
  ["workerOutput", "default"],
  ["workerDescriptors", "default"],
  ["workerDescriptors", "zero"],
])("%s works without a warning on the %s engine", async (scenario, engine) => {
  const result = await execute([process.execPath, GUEST, scenario, DIST, ...ENGINES[engine]], 120);
  expect(result).toMatchObject({ stderr: "", stdout: "done\n", exit: 0 });
});

test("a VM starts and sleeps under Vitest's fake timers", async ({ onTestFinished }) => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const jvm = await api.createJvm();
  const Thread = jvm.type("java.lang.Thread");
  Thread.sleep(5);
  await jvm.async(Thread).sleep(5);
  expect(vi.getTimerCount()).toBe(0);
  await jvm.close();
});

test("objects of another VM or of a closed one are unequal, and keep their last text", async () => {
  const jvms = await Promise.all([api.createJvm(), api.createJvm()]);
  const [first, second, other] = [0, 0, 1].map((i) => new (jvms[i].type("java.math.BigDecimal"))("1"));
  expect([isDeepStrictEqual(first, second), isDeepStrictEqual(first, other)]).toEqual([true, false]);
  await Promise.all(jvms.map((jvm) => jvm.close()));
  expect([isDeepStrictEqual(first, second), inspect(first)]).toEqual([false, "[java.math.BigDecimal: 1]"]);
});
