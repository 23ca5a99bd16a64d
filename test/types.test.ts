import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { jdkHome } from "../scripts/machine/jdks.mjs";
import { classType, OBJECT, parseSignature, variable } from "../src/tools/types/generics.ts";
import { ROOT } from "./support/programs.mjs";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "cortado-types-"));
const at = (name) => path.join(folder, name);
afterAll(() => fs.rmSync(folder, { recursive: true }));

/** JDK 25 may be in no usual folder. */
const ENVIRONMENT = { ...process.env, PATH: [process.env.PATH, path.join(jdkHome(25), "bin")].join(path.delimiter) };

function node(script, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], {
    cwd: folder,
    env: ENVIRONMENT,
    encoding: "utf8",
  });
  return { status, output: stdout + stderr };
}

const types = (line) => node(path.join(ROOT, "dist/cortado-types.cjs"), ...line.split(" "));

beforeAll(() => {
  fs.cpSync(path.join(ROOT, "test/types"), folder, { recursive: true });
  const sources = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".java"));
  execFileSync("javac", ["-parameters", "-d", "classes", ...sources], { cwd: folder });
  fs.rmSync(at("classes/odd/java/Absent.class"));
  fs.writeFileSync(at("classes/Cut.class"), fs.readFileSync(at("classes/Like.class")).subarray(0, 40));
  fs.writeFileSync(at("package.json"), '{ "type": "module" }');
  fs.mkdirSync(at("node_modules"));
  fs.symlinkSync(ROOT, at("node_modules/cortado"));
  fs.symlinkSync(path.join(ROOT, "node_modules/@types"), at("node_modules/@types"));
});

test("a program compiles against the declarations, and its values have the declared types", () => {
  expect(types("-cp classes java.util.concurrent.CompletableFuture java.util.stream.* --out java.d.ts")).toEqual({
    status: 0,
    output: expect.stringMatching(
      /^Wrote java\.d\.ts, with \d+ classes\nWarning: leaving out Cut: Truncated class file\n$/,
    ),
  });
  const flags = "--strict --module nodenext --target es2022 --types node usage.ts java.d.ts".split(" ");
  expect(node(path.join(ROOT, "node_modules/typescript/bin/tsc"), ...flags)).toEqual({ status: 0, output: "" });
  expect(node("usage.js")).toEqual({ status: 0, output: "done\n" });
});

test("naming a package of the class path leaves out the others", () => {
  expect(types("-cp classes shop.* --out some/shop.d.ts").status).toBe(0);
  const text = fs.readFileSync(at("some/shop.d.ts"), "utf8");
  expect(text).toContain("put(count: number, item: R | null): void;");
  expect(text.match(/(?<=^ {4}")(?!java)[\w.$]+(?=":)/gm)).toEqual(
    ["Rack", "Shelf", "Shelf$Pricer", "Shelf$Side", "Shelf$Slot"].map((name) => `shop.${name}`),
  );
});

test("classes for Java 25 are read with its library, and their declarations compile", () => {
  fs.cpSync(at("classes/shop"), at("newer/shop"), { recursive: true });
  for (const name of fs.readdirSync(at("newer/shop"))) {
    const file = at(`newer/shop/${name}`);
    fs.writeFileSync(file, fs.readFileSync(file).fill(69, 7, 8));
  }
  expect(types("-cp newer --out some/newer.d.ts")).toEqual({
    status: 0,
    output: expect.stringMatching(/^Wrote .*\n$/),
  });
  const text = fs.readFileSync(at("some/newer.d.ts"), "utf8");
  for (const name of ["shop.Shelf", "java.util.SequencedMap"]) expect(text).toContain(`"${name}"`);
  const flags = "--strict --noEmit --module nodenext --target es2022 --types node some/newer.d.ts".split(" ");
  expect(node(path.join(ROOT, "node_modules/typescript/bin/tsc"), ...flags)).toEqual({ status: 0, output: "" });
  expect(types("-cp newer shop.Shelf --library 17 --out a.d.ts").output).toMatch(
    /^Error: cannot read shop\.Shelf.*Give --library 25/,
  );
});

test.each([
  ["-cp classes", "--out must name a .d.ts file"],
  ["-cp absent.jar --out a.d.ts", "absent.jar does not exist"],
  ["-cp Like.java --out a.d.ts", "Like.java is not a valid JAR"],
  ["tool.jar --out a.d.ts", "give JARs and folders to -cp"],
  ["java.util.Nothing --out a.d.ts", "no public class matches java.util.Nothing"],
  ["--out mine.d.ts", "mine.d.ts was not written by this command"],
])("%s is refused", (line, message) => {
  fs.writeFileSync(at("mine.d.ts"), "mine");
  expect(types(line)).toEqual({ status: 1, output: expect.stringMatching(`^Error: .*${message}.*\n$`) });
  expect(fs.readFileSync(at("mine.d.ts"), "utf8")).toBe("mine");
  expect(fs.existsSync(at("a.d.ts"))).toBe(false);
});

test("a signature's wildcards stand as their bounds", () => {
  expect(parseSignature("<T::La<TT;>;U:TT;>(La<-TT;*>;[TU;)La<TT;>.b<+TU;>;^TT;")).toEqual({
    variables: ["T", "U"],
    parameters: [classType("a", [variable("T"), OBJECT]), { kind: "array", element: variable("U") }],
    types: [classType("a$b", [variable("U")])],
  });
});

test("any text is read as a signature, or passed over", () => {
  const texts = fc.string({ unit: fc.constantFrom(..."<>():;.[*+-^LTIVa") });
  const isHandled = (text) => (parseSignature(text)?.types.length ?? 1) > 0;
  fc.assert(fc.property(texts, isHandled), { seed: 17, numRuns: 3000 });
});
