// What the API meets only on the newer libraries. The other suites run on any, through CORTADO_LIBRARY.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { afterAll, beforeAll, expect, test } from "vitest";
import { jdkHome } from "../../scripts/machine/jdks.mjs";
import { api } from "./support.ts";

const library = jdkHome(25);
const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "cortado-api-")));
let jvm = null;

beforeAll(async () => {
  const source = path.join(folder, "Echo.java");
  fs.writeFileSync(source, 'void main() { IO.println(IO.readln() + "é"); System.err.print("ü"); }');
  execFileSync(path.join(library, "bin/javac"), ["-J-XX:TieredStopAtLevel=1", "-encoding", "UTF-8", source]);
  jvm = await api.createJvm({ library, env: {}, maxHeap: "64m" });
});
afterAll(async () => {
  await jvm.close();
  fs.rmSync(folder, { recursive: true });
});

test("run calls an instance main, whose streams are UTF-8 in any locale", async () => {
  const result = await api.run({ library, classpath: folder, mainClass: "Echo", env: {}, stdin: "ß\n" });
  expect(result).toEqual({ exitCode: 0, stdout: "ßé\n", stderr: "ü" });
});

test("sequenced collections have their default methods", () => {
  const list = jvm.type("java.util.List").of(1, 2, 3);
  const linked = new (jvm.type("java.util.LinkedList"))(list);
  const map = new (jvm.type("java.util.TreeMap"))(jvm.type("java.util.Map").of("a", 1, "b", 2));
  expect([list.getLast(), [...list.reversed()], linked.reversed().peekFirst()]).toEqual([3, [3, 2, 1], 3]);
  expect([...map.reversed().sequencedKeySet()]).toEqual(["b", "a"]);
  expect(jvm.type("java.util.Collections").unmodifiableSequencedCollection(["x", "y"]).getLast()).toBe("y");
});

test("a callback runs on its virtual thread, and can wait there", () => {
  const Thread = jvm.type("java.lang.Thread");
  const value = jvm.type("java.lang.ScopedValue").newInstance();
  const seen = [];
  const look = () => {
    Thread.sleep(1);
    seen.push(Thread.currentThread().isVirtual(), value.get());
  };
  Thread.startVirtualThread(() => jvm.type("java.lang.ScopedValue").where(value, "bound").run(look)).join();
  expect(seen).toEqual([true, "bound"]);
});

test("virtual threads that wait for promises do not use up their carriers", async () => {
  const count = jvm.type("java.lang.Runtime").getRuntime().availableProcessors() + 2;
  const executor = jvm.type("java.util.concurrent.Executors").newVirtualThreadPerTaskExecutor();
  let arrived = 0;
  const meet = async () => {
    for (arrived++; arrived < count; ) await delay(1);
    return arrived;
  };
  const { supplyAsync } = jvm.type("java.util.concurrent.CompletableFuture");
  const results = await Promise.all(Array.from({ length: count }, () => supplyAsync(meet, executor)));
  expect(results).toEqual(new Array(count).fill(count));
}, 30_000);
