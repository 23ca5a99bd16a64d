import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { defaultOptions } from "../src/runtime/options.ts";
import { applyFlag } from "../src/vm/options/xx-flags.ts";
import { compile, findPrograms } from "./support/programs.mjs";
import { CORTADO, execute } from "./support/run.mjs";

const program = findPrograms().find(({ name }) => name === "jit/Optimizations");
const EARLY = ["-XX:CompileThreshold=20", "-XX:+VerifyIR"];
const only = (...methods) => methods.map((method) => `-XX:CompileCommand=compileonly,Optimizations::${method}`);

const folder = mkdtempSync(join(tmpdir(), "cortado-compilers-"));

beforeAll(() => {
  compile([program]);
  execFileSync("javac", ["-XDignore.symbol.file", "-d", folder, join(import.meta.dirname, "compilers/Subjects.java")]);
});
afterAll(() => rmSync(folder, { recursive: true }));

const runSubject = (part, flags, launcher = [process.execPath]) =>
  execute([...launcher, CORTADO, ...flags, "-cp", folder, "Subjects", part], 120);

async function subject(part, ...flags) {
  const { stdout, stderr, exit } = await runSubject(part, flags);
  expect([exit, stderr]).toEqual([0, ""]);
  return stdout;
}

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
  const printed = await output("-XX:L2Threshold=0", "-XX:+PrintIR", ...only("rising", "replaced", "choices"));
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

test("a loop at the stack's limit does not stop at each back edge", async () => {
  const counts = await subject("overflow", "-XX:L2Threshold=0", "-XX:+PrintMessageCounts");
  const count = (message) => Number(new RegExp(`(\\d+) +${message}$`, "m").exec(counts)?.[1] ?? 0);
  expect(count("stack_overflow")).toBeGreaterThanOrEqual(12);
  expect(count("poll") + count("deoptimize") + count("backedge_counter_overflow")).toBeLessThan(50_000);
});

describe("compile commands", () => {
  function parse(flag) {
    const [options, warnings] = [defaultOptions(""), []];
    applyFlag(flag, { options, warn: (line) => warnings.push(line) });
    const commands = options.compileCommands.map((it) => `${it.isOff ? "no " : ""}${it.command} ${it.pattern}`);
    return { commands: commands.join("; "), warnings };
  }

  test.each([
    ["CompileCommand=inline,a/b/C,d", "inline a.b.C::d"],
    ["CompileCommand=exclude a.C::<init> (Ljava.lang.String;)", "exclude a.C::<init>(Ljava/lang/String;)"],
    ["CompileCommand=exclude,a/C.d,(I)V", "exclude a.C::d(I)V"],
    ["CompileCommand=DontInline,*C*.*,false", "no dontinline *C*::*"],
    ["CompileCommand=dontinline,C.d true", "dontinline C::d"],
    ["CompileCommand=option,C::d,PrintInlining,bool,Inline,false,Exclude", "no inline C::d; exclude C::d"],
    ["CompileCommand=quiet\nMaxNodeLimit,C::d,5\nblackhole,C::d", "dontinline C::d"],
    ["CompileOnly=a/C.d,a/E,.f", "compileonly a.C::d; compileonly a.E::*; compileonly *::f"],
    ["CompileOnly=a.C::d,::f", "compileonly a.C::d; compileonly *::f"],
  ])("%j", (flag, commands) => expect(parse(flag)).toEqual({ commands, warnings: [] }));

  test.each(["Command=exclude,C", "Command=exclude,C*D::e", "Command=exclude,C::d(*", "CommandFile=absent"])(
    "Compile%s is ignored with a warning",
    (flag) => expect(parse(`Compile${flag}`)).toEqual({ commands: "", warnings: [expect.any(String)] }),
  );

  /** The methods that L2 compiles, and the calls that are left in `caller`. */
  async function outcome(...commands) {
    const file = join(folder, "commands");
    writeFileSync(file, ["# a comment", "quiet", "", "print Subjects.caller", ...commands].join("\n"));
    const flags = ["-XX:CompileThreshold=500", "-XX:L2Threshold=0", "-XX:+PrintCompilation"];
    const printed = await subject("commands", ...flags, `-XX:CompileCommandFile=${file}`);
    const names = (pattern) => [...printed.matchAll(pattern)].map((match) => match[1]).sort();
    return { compiled: names(/ 4 +Subjects::(\w+) \(/g), calls: names(/;; .*call Subjects::(\w+)/g) };
  }

  test("compileonly chooses what is compiled, and not what is inlined", async () => {
    expect(await outcome("compileonly Subjects.caller")).toEqual({ compiled: ["caller"], calls: ["large"] });
  });

  test("exclude also stops inlining, a descriptor tells overloads apart, and inline overrides the size", async () => {
    expect(await outcome("exclude Subjects.small(J)", "inline Subjects.large")).toEqual({
      compiled: ["caller"],
      calls: ["small"],
    });
  });

  test("dontinline still compiles, and a later command can exempt a method", async () => {
    expect(await outcome("dontinline Subjects.*", "dontinline Subjects.small(I)I false")).toEqual({
      compiled: ["caller", "small"],
      calls: ["large", "small"],
    });
  });
});

describe("a fault in a compiler", () => {
  // L1 sorts a method's blocks with this function.
  const broken = [
    process.execPath,
    "--import",
    "data:text/javascript,Array.prototype.toSorted = () => { throw new TypeError('broken'); }",
  ];
  const flags = ["-XX:CompileThreshold=50"];

  test("ends a test's VM, with no flag that asks for checks", async () => {
    const { exit, stderr } = await runSubject("commands", flags, broken);
    expect(exit).not.toBe(0);
    expect(stderr).toContain("broken");
  });

  test("gives a user one line, and the program goes on", async () => {
    const { exit, stderr } = await runSubject("commands", flags, ["env", "-u", "CORTADO_COMPILER_FAULTS", ...broken]);
    expect(exit).toBe(0);
    expect(stderr).toMatch(/^Warning: L1 failed on \S+::\S+, which stays in a slower tier: TypeError: broken\. .*\n$/);
  });
});
