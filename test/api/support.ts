// The built API, and the Java classes that its tests use.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, describe } from "vitest";
import { CORTADO } from "../support/run.mjs";

export const DIST = path.dirname(CORTADO);
export const api = createRequire(import.meta.url)(path.join(DIST, "api.cjs"));

export const ENGINES = { default: [], zero: ["-zero"] };
/** With a collection at every few safepoints, a stale reference fails at once. */
const MODES = { ...ENGINES, gc: ["-XX:GCALotInterval=20", "-Xss200k"] };

/** Compiles the samples for one test file, and gives their folder. */
export function sampleClasses() {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "cortado-api-")));
  beforeAll(() => {
    const sources = ["Overloaded", "Sample"].map((name) => path.join(import.meta.dirname, `java/sample/${name}.java`));
    execFileSync("javac", ["-J-XX:TieredStopAtLevel=1", "-nowarn", "-encoding", "UTF-8", "-d", folder, ...sources]);
    fs.rmSync(path.join(folder, "sample/Absent.class"));
    fs.mkdirSync(path.join(folder, "META-INF/services"), { recursive: true });
    fs.writeFileSync(path.join(folder, "META-INF/services/java.sql.Driver"), "sample.Sample$SampleDriver\n");
  });
  afterAll(() => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Defines the same tests for a VM in each mode. `it.jvm` and the classes are there once a test runs. */
export function inEveryMode(classpath, define) {
  describe.each(Object.entries(MODES))("%s", (_, flags) => {
    const it = {};
    beforeAll(async () => {
      it.jvm = await api.createJvm({ classpath, flags, maxHeap: "64m" });
      it.type = it.jvm.type;
      it.Sample = it.type("sample.Sample");
    });
    afterAll(() => it.jvm.close());
    define(it);
  });
}

/** What a function throws. */
export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("nothing was thrown");
}
