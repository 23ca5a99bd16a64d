// Unloading trusts each compiled method's table of dependencies, so the tables are checked against the disassembled code.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Reg } from "../src/cpu/x86/operands.ts";
import { HEAP } from "../src/cpu/x86/x64/registers.ts";
import { KlassLayout, Region } from "../src/heap/layout.ts";
import { Use } from "../src/jit/dependencies.ts";
import { CodeRange } from "../src/runtime/frames/layout.ts";
import { SiteLayout } from "../src/runtime/layout.ts";
import { launchOn } from "../src/vm/launch.ts";
import { parseCommandLine } from "../src/vm/options/command-line.ts";
import { Vm } from "../src/vm/vm.ts";
import { CORTADO } from "./support/run.mjs";

const folder = mkdtempSync(join(tmpdir(), "cortado-dependencies-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Each number in an instruction, and whether it is an offset from the arena's base. */
const NUMBERS = new RegExp(`(\\[${Reg[HEAP]}\\+)?(0x\\w+)`, "g");

/** The addresses in the code that its table lacks, and the kinds of those that it has. */
function scan(vm, listing, { method, tier, start, end, dependencies }) {
  const kinds = new Map();
  const expectAt = (kind, use, addressOf, offsets = [0]) => {
    for (const subject of dependencies.list(use))
      for (const offset of offsets) kinds.set(addressOf(subject) + offset, kind);
  };
  expectAt("class", Use.klass, ({ address }) => address, [0, KlassLayout.state, KlassLayout.initializer]);
  expectAt("method", Use.method, ({ record }) => record);
  expectAt("static", Use.staticField, ({ offset }) => offset, [0, 4]);
  expectAt("root", Use.root, Number);
  expectAt("mirror", Use.mirror, ({ mirror }) => mirror);
  expectAt("cache entry", Use.cacheEntry, Number, [0, SiteLayout.extra, SiteLayout.klass]);
  expectAt("counter", Use.counter, Number);
  const isRecord = (value) =>
    vm.classes.some((klass) => klass?.address === value) || vm.methods.some((other) => other?.record === value);
  const found = [];
  for (const line of listing.lines(vm.arena, start, end)) {
    const [, at, mnemonic, operands] = /^ {2}(0x\w+) {2}(\w+) (.*)/.exec(line) ?? [];
    const note = (kind) => found.push({ kind: kind && `L${tier} ${kind}`, place: `${method}: ${line}` });
    if (mnemonic === "call" && Number(operands) >= CodeRange.compiled)
      note(dependencies.calls.some((call) => call.end === Number(at) + 5) ? "call" : undefined);
    // An immediate may be one of the program's numbers, unless it is a record's address.
    for (const [, base, digits] of operands?.matchAll(NUMBERS) ?? []) {
      const value = Number(digits);
      if (value < Region.roots || value >= Region.code) continue;
      if (base !== undefined || (value >= Region.metadata && isRecord(value))) note(kinds.get(value));
    }
  }
  return found;
}

const found = [];
const tables = new Map();

beforeAll(async () => {
  const sources = ["Embeds", "Named"].map((name) => join(import.meta.dirname, `compilers/${name}.java`));
  execFileSync("javac", ["-d", folder, ...sources]);
  const flags = [
    "-XX:CompileThreshold=400",
    "-XX:L2Threshold=1000000",
    "-XX:CompileCommand=dontinline,Embeds::facts",
    "-cp",
    folder,
    "Embeds",
  ];
  const { options, launch } = parseCommandLine(flags, process.env, expect.fail);
  const vm = new Vm(options);
  const { target, tiering } = vm.runtime.engine;
  const { cache, versions } = tiering;
  cache.watch = (method) => {
    const listing = target.createListing();
    const ignore = () => {};
    const finished = (_, parts) => {
      found.push(...scan(vm.runtime, listing, parts));
      tables.set(`L${parts.tier} ${method}`, parts.dependencies);
    };
    return {
      listing,
      finished,
      afterInstruction: ignore,
      parsing: ignore,
      emitting: ignore,
      afterPass: ignore,
      considered: ignore,
    };
  };
  const status = await vm.run(function* (thread) {
    const status = yield* launchOn(thread, launch);
    for (const code of [...cache.codes]) if (code !== undefined) versions.optimized(code.parts.method);
    return status;
  });
  expect(status).toBe(0);
});

test("every address in compiled code is in its table", () => {
  expect(found.filter(({ kind }) => kind === undefined).map(({ place }) => place)).toEqual([]);
  const kinds = ["class", "method", "static", "root", "mirror", "cache entry", "call"];
  const expected = ["L1 counter", ...kinds.flatMap((kind) => [`L1 ${kind}`, `L2 ${kind}`])];
  expect(new Set(found.map(({ kind }) => kind))).toEqual(new Set(expected));
});

test.each(["L1", "L2"])("%s records the facts that it has compiled on", (tier) => {
  const table = tables.get(`${tier} Embeds::facts`);
  const names = (use) =>
    table
      .list(use)
      .map(({ name }) => name)
      .sort();
  expect(names(Use.body)).toEqual(["facts", "weight"]);
  expect(table.assumptions.map(({ context, method }) => [context.name, method.name])).toEqual([
    ["Embeds$Base", "weight"],
  ]);
  expect(names(Use.initialized)).toEqual(["Embeds", "Embeds$Late"]);
  expect(names(Use.folded)).toEqual(["SIZE"]);
});

test("a class stays loaded while its Class is a constant in running code", () => {
  const flags = [
    "-XX:CompileThreshold=20",
    "-XX:L2Threshold=0",
    "-XX:CompileOnly=Named::classOfHeld",
    "-XX:CompileCommand=dontinline,Named::drop",
  ];
  const output = execFileSync(process.execPath, [CORTADO, ...flags, "-cp", folder, "Named"], { encoding: "utf8" });
  expect(output).toBe("class Named$Base\n");
});

test("no compiler or emitter takes a record's address or a class's state past the table", () => {
  const source = join(import.meta.dirname, "../src");
  const files = readdirSync(source, { recursive: true }).filter((path) =>
    /^l[12]\/.*\.ts$|^cpu\/.*\/(emitter|l2)\/.*\.ts$/.test(path),
  );
  const bypass =
    /(klass|owner|type|class\w*(\[\w+\])?|Klass\))\.(address|mirror|isInitialized)\b|\b(method|target|callee|resolved)\.record\b(?! === 0)|recordOf\(/i;
  const lines = files.flatMap((path) =>
    readFileSync(join(source, path), "utf8")
      .split("\n")
      .map((line) => `${path}: ${line}`),
  );
  expect(files.length).toBeGreaterThan(30);
  expect(lines.filter((line) => bypass.test(line))).toEqual([]);
});
