import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { compile, findPrograms } from "./support/programs.mjs";
import { CORTADO, execute } from "./support/run.mjs";

const program = findPrograms().find(({ name }) => name === "jit/Optimizations");
const EARLY = ["-XX:CompileThreshold=20", "-XX:+VerifyIR"];
const only = (...methods) => methods.map((method) => `-XX:CompileCommand=compileonly,Optimizations::${method}`);

beforeAll(() => compile([program]));

async function output(...flags) {
  const classes = join(program.folder, "classes");
  const { stdout, stderr, exit } = await execute(
    [process.execPath, CORTADO, ...EARLY, ...flags, "-cp", classes, "Optimizations"],
    120,
  );
  expect([exit, stderr]).toEqual([0, ""]);
  return stdout;
}

test("PrintCompilation names each tier, and the code that is thrown away", async () => {
  expect(await output("-XX:+PrintCompilation", "-XX:TieredStopAtLevel=1", ...only("rising"))).toMatch(
    /^ +\d+ +1 +1 +Optimizations::rising \(\d+ bytes\)$/m,
  );
  const optimized = await output(
    "-XX:+PrintCompilation",
    "-XX:L2Threshold=0",
    "-XX:DeoptimizeALotInterval=1",
    "-XX:GCALotInterval=1000",
    ...only("rising"),
  );
  expect(optimized).toMatch(/ 4 +Optimizations::rising \(\d+ bytes\) +@ \d+$/m);
  expect(optimized).toMatch(/ 4 +Optimizations::rising \(\d+ bytes\) +made not entrant$/m);
});

test("CompileCommand=print lists machine code beside the bytecode", async () => {
  const listing = await output(
    "-XX:TieredStopAtLevel=1",
    "-XX:CompileCommand=print,Optimizations::rising",
    ...only("rising"),
  );
  expect(listing).toMatch(/Compiled method \(L1\) Optimizations::rising\n +0x\w+ +push rbp\n/);
  expect(listing).toMatch(/;; Optimizations::rising @ \d+ +imul\n(.*\n){0,2}? +0x\w+ +imul /);
});

test("each of L2's passes does its work", async () => {
  const printed = await output(
    "-XX:L2Threshold=0",
    "-XX:+PrintIR",
    ...only("rising", "replaced", "choices"),
    "-XX:CompileCommand=compileonly,*::<init>",
  );
  // Those for calls, which poll on entry, and not those for running loops.
  const graphs = printed.split(/^(?=\S+::\S+ after .*:$)/m).filter((graph) => /poll +@ \w+:0$/m.test(graph));
  const count = (method, pass, node) =>
    graphs.find((graph) => graph.startsWith(`Optimizations::${method} after ${pass}:`)).split(node).length - 1;
  expect(count("rising", "parsing and inlining", "guard below")).toBe(2);
  expect(count("rising", "value numbering and load elimination", "guard below")).toBe(1);
  expect(count("rising", "range-check elimination", "guard below")).toBe(0);
  expect(count("rising", "unrolling", "storeElement")).toBe(5);
  expect(count("choices", "if-conversion", " select ")).toBe(3);
  expect(count("replaced", "dead-code elimination", "newInstance")).toBe(2);
  expect(count("replaced", "scalar replacement", "newInstance")).toBe(0);
});
