import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { CORTADO } from "../support/run.mjs";
import { compileAll, examples, inspectKnown, known, L1, L2, lineOf, runInspector } from "./support.ts";

beforeAll(compileAll);

const TIERS = [
  { name: "Zero", kind: "interpreted", flags: ["-zero"] },
  { name: "the template interpreter", kind: "interpreted", flags: ["-Xint"] },
  { name: "L1", kind: "l1", flags: L1 },
  { name: "L2", kind: "l2", flags: L2 },
];

const { inspect } = createRequire(import.meta.url)(join(dirname(CORTADO), "api.cjs"));
const optionsFor = (part, flags) => ({ classpath: `${known.folder}/classes`, mainClass: "Known", args: [part], flags });

/** Through the API, which spares a process. */
const framesAt = async (part, place, flags, hit = 1) =>
  (await inspect({ ...optionsFor(part, flags), break: place, hit })).frames;

async function jsonAt(part, place, ...args) {
  const { stdout, stderr, exit } = await inspectKnown(part, "--json", "--break", place, ...args);
  expect(exit, stderr).toBe(0);
  return JSON.parse(stdout).frames;
}

const localsOf = ({ slots }) => Object.fromEntries(slots.filter(({ name }) => name).map((s) => [s.name, s.value]));
const outline = (frames) => frames.map(({ kind, method }) => `${kind} ${method}`);

test.each(["-zero", "-Xint"])("Locals has HotSpot's frame, slot for slot, under %s", async (mode) => {
  const classes = `${examples[0].folder}/classes`;
  const { stdout } = await runInspector(["--json", "--break", "Locals.main:7", mode, "-cp", classes, "Locals"]);
  const [{ slots, ...main }, ...callers] = JSON.parse(stdout).frames;
  expect(main).toEqual({ kind: "interpreted", method: "Locals.main", bci: 13, line: 7 });
  expect(outline(callers)).toEqual(["entry call_stub"]);
  expect(slots.map(Object.values)).toEqual([
    [-72, "monitor block top", null, "fp-72"],
    [-64, "bytecode pointer", null, "bci 13"],
    [-56, "locals pointer", null, "fp+48"],
    [-48, "constant-pool cache", null, "of main"],
    [-40, "method data", null, 0],
    [-32, "mirror", null, "class Locals"],
    [-24, "method", null, "void Locals.main(java.lang.String[])"],
    [-16, "last sp", null, 0],
    [-8, "sender sp", null, "fp+48"],
    [0, "saved frame pointer", null, "fp+64"],
    [8, "return pc", null, "into the call stub"],
    [16, "local 4", "sum", 6],
    [24, "local 3", "z", 3],
    [32, "local 2", "y", 2],
    [40, "local 1", "x", 1],
    [48, "local 0", "args", "java.lang.String[0]"],
  ]);
});

describe.each(TIERS)("in $name", ({ kind, flags }) => {
  test("locals of every type have their values, the dead ones too, after collections", async () => {
    const [top] = await framesAt("kinds", `Known.kinds:${lineOf("kinds")}`, [...flags, "-XX:GCALotInterval=1"]);
    expect(top).toMatchObject({ kind, method: "Known.kinds", line: lineOf("kinds") });
    expect(localsOf(top)).toEqual({
      flag: true,
      letter: "'q'",
      big: "-9223372036854775807",
      ratio: 0.1,
      real: -2.5,
      text: '"hé\\n"',
      numbers: "int[3] {1, 2, 3}",
      negative: -21,
      nothing: null,
      odd: "-Infinity",
    });
    expect(top.slots.find(({ role }) => role === "monitor 0").value).toBe("int[3]");
  });

  test("the Nth hit has its own values and its caller's", async () => {
    const [leaf, loop] = await framesAt("loop", `Known.leaf:${lineOf("leaf")}`, flags, 2500);
    expect([leaf.kind, localsOf(leaf)]).toEqual([kind, { n: 2499, twice: 4998 }]);
    expect([loop.kind, loop.line, localsOf(loop)]).toMatchObject([kind, lineOf("loop"), { i: 2499, count: 40_000 }]);
    expect(localsOf(loop).total).toBe(2499 ** 2);
  });

  test("a hit counts once, though its instruction has to be linked or deoptimized", async () => {
    const [top] = await framesAt("late", `Known.late:${lineOf("late")}`, flags, 3);
    expect(localsOf(top).i).toBe(1499);
  });
});

test("hits are counted across the change of tier, and an inlined method has no fixed slots", async () => {
  const [leaf, loop] = await jsonAt("loop", "Known.leaf", "--hit=35000", "-XX:TieredStopAtLevel=1");
  expect([leaf.kind, localsOf(leaf).n]).toEqual(["l1", 34_999]);
  expect([leaf, loop].map(({ slots }) => slots.some(({ role }) => role === "compiled-code id"))).toEqual([false, true]);
});

test.each(["Known.accessor", "Known.empty"])("%s stops, though it usually gets no frame", async (method) => {
  const [top, main] = await framesAt("frameless", method, ["-Xint"], 4);
  expect([top.method, localsOf(main).i]).toEqual([method, 3]);
});

test("an object that L2 never allocated is shown", async () => {
  const [top] = await framesAt("fresh", `Known.fresh:${lineOf("fresh")}`, L2);
  expect([top.kind, localsOf(top).pair]).toEqual(["l2", "int[2] {20, 21}"]);
});

test("one stack has entry, interpreted, adapter, compiled and JNI frames, and C's output stays out of the JSON", async () => {
  const frames = await jsonAt("jni", "Known.calledBack", "-XX:TieredStopAtLevel=1");
  expect(outline(frames)).toEqual([
    "interpreted Known.calledBack",
    "entry call_stub",
    "native Known.throughC",
    "l1 Known.wide",
    "adapter i2c",
    "interpreted Known.main",
    "entry call_stub",
  ]);
  expect(localsOf(frames[0])).toEqual({ n: 36 });
  expect(frames[2].slots.slice(0, 2).map(({ value }) => value)).toEqual(['"from C"', "class Known"]);
  expect(frames[4].slots.map(({ value }) => value)).toEqual([7, "8"]);
});

test("a library method from the snapshot stops only once the program has started", async () => {
  const frames = await framesAt("hostile", "java.lang.String.length()I", []);
  expect(frames[0].method).toBe("java.lang.String.length");
  expect(outline(frames)).toContain("interpreted Known.main");
});

test("the terminal gets no control character from the program", async () => {
  const { stdout } = await inspectKnown("hostile", "--break", "Known.hostile");
  expect(stdout).toContain('text = "\\u001b[31m\\u009b\\u202e</td>');
  const other = await inspectKnown("thread", "--break", "Known.leaf");
  expect(other.stdout).toContain('Thread "worker\\u001b[2J" stopped in Known.leaf');
  expect((stdout + other.stdout).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Cf}]/u);
});

test("the API gives what --json does", async () => {
  const options = optionsFor("hostile", ["-Xint"]);
  const { frames, text, stdout, html } = await inspect({ ...options, break: "Known.hostile" });
  expect(frames).toEqual(await jsonAt("hostile", "Known.hostile", "-Xint"));
  expect([stdout, html]).toEqual(["the program's own output\n", undefined]);
  expect(text).toContain("#0 interpreted Known.hostile");
  await expect(inspect({ ...options, break: "Known.leaf" })).rejects.toThrow("it never ran");
  await expect(inspect({ ...options, break: 7 })).rejects.toThrow('The option "break" must be');
});

test.each([
  [["--break", "main"], "does not have the form"],
  [["--break", "Known.leaf", "--hit", "0"], '"hit" must be a whole number'],
  [["--code", "Known.leaf", "--json"], "--json needs --break"],
  [["--signature", "(Q)V"], "is not a method descriptor"],
  [["--break", "Known.leaf", "--html", "absent/page.html"], "absent"],
  [["--break", "Unknown.main"], "no class Unknown was loaded"],
  [["--code", "Known.absent"], "Known declares no method absent"],
  [["--break", "Known.leaf:1"], `whose lines are ${lineOf("leaf") - 1}, ${lineOf("leaf")}`],
  [["--break", "Known.throughC"], "has no bytecode"],
  [["--break", "Known.fresh", "--hit", "2"], "it was hit once, not 2"],
])("%j is explained in one line", async (args, explanation) => {
  const { stdout, stderr, exit } = await inspectKnown("fresh", ...args);
  expect([exit, stdout, stderr]).toEqual([1, "", expect.stringMatching(/^Error: .*\n$/)]);
  expect(stderr).toContain(explanation);
});
