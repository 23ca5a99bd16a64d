import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { Acc } from "../src/classfile/access.ts";
import { ClassRejected } from "../src/classfile/verifier/errors.ts";
import { checkFormat } from "../src/classfile/verifier/format.ts";
import { verifyClass } from "../src/classfile/verifier/verify.ts";
import { mutant } from "./verifier/mutate.ts";
import {
  buildCorpus,
  classFinder,
  compare,
  environmentOf,
  image,
  javaHome,
  release,
  withVersion,
} from "./verifier/oracle.ts";

const MUTANTS = Number(process.env.VERIFIER_MUTANTS ?? 800);
const BATCH = 10_000;

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "cortado-verifier-"));
const corpus = buildCorpus(folder);
const find = classFinder(corpus.classes);
afterAll(() => fs.rmSync(folder, { recursive: true }));

const sample = (name) => corpus.samples.find((each) => each.name === name);
const isAssembled = ({ name }) => name.startsWith("assembled/");

function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("nothing was thrown");
}

function verify({ name, bytes }, changes = {}) {
  const file = checkFormat(bytes, name);
  const env = environmentOf(file, find);
  Array.from(verifyClass(file, { ...env, ...changes }));
  return env.asked;
}

describe("verdicts, messages and loaded classes are java's", () => {
  test("for the samples, in each verifier", () => {
    const cases = corpus.samples.flatMap((each) => [
      each,
      ...[45, 49, 50, 52].map((major) => withVersion(each, major)),
    ]);
    const { answers, differences } = compare(corpus, cases);
    expect(differences).toEqual([]);
    expect(answers.filter(({ error }) => error === "").length).toBeGreaterThan(150);
    expect(answers.filter(({ error }) => error === "java/lang/VerifyError").length).toBeGreaterThan(150);
  });

  test("for each kind of version number", () => {
    const versions = [0, 44, 45, 55, 56, 60, 61, 62, 65, 66, 69, 70].flatMap((major) =>
      [0, 3, 0xffff].map((minor) => [major, minor]),
    );
    const cases = versions.map(([major, minor]) => withVersion(sample("base/Base"), major, minor));
    expect(compare(corpus, cases).differences).toEqual([]);
  });

  test("for a class cut short anywhere, and for a module-info", () => {
    const { name, bytes } = sample("plain/Shapes");
    const cases = Array.from({ length: bytes.length >> 2 }, (_, i) => ({
      name,
      bytes: bytes.subarray(0, 4 * i + (i & 3)),
    }));
    cases.push({ name: "module-info", bytes: image.find("java.sql", "module-info.class") });
    expect(compare(corpus, cases).differences).toEqual([]);
  });

  test(`for ${MUTANTS} seeded mutants`, { timeout: 300_000 + 10 * MUTANTS }, () => {
    const samples = corpus.samples.flatMap((each) => new Array(isAssembled(each) ? 1 : 8).fill(each));
    for (let first = 0; first < MUTANTS; first += BATCH) {
      const cases = Array.from({ length: Math.min(BATCH, MUTANTS - first) }, (_, i) => mutant(samples, first + i));
      expect(compare(corpus, cases).differences, `seeds from ${first}`).toEqual([]);
    }
  });
});

test("the classes that the library starts with pass", () => {
  const names = fs.readFileSync(`${javaHome}/lib/classlist`, "utf8").match(/^java\/(lang|util|io)\/[\w$]+$/gm);
  expect(names.length).toBeGreaterThan(100);
  for (const name of names) {
    const file = checkFormat(image.find("java.base", `${name}.class`), name, false, release.classFileVersion);
    expect(() => Array.from(verifyClass(file, environmentOf(file, find, true))), name).not.toThrow();
  }
});

describe.each([49, 50, 52])("loading, in version %i", (major) => {
  test("leaves alone a class that is only passed around", () => {
    expect(verify(withVersion(sample("assembled/AbsentAsObject"), major))).toEqual([]);
    expect(verify(withVersion(sample("assembled/AbsentAsInterface"), major))).toEqual(["plain/Named"]);
  });

  test("does not ask for a class that is loaded", () => {
    const cast = withVersion(sample("assembled/AbsentAsInterface"), major);
    const named = environmentOf(find("plain/Named").file, find).self;
    expect(verify(cast, { loaded: () => named })).toEqual([]);
  });

  test("passes on what the loader throws", () => {
    const thrown = new ClassRejected("java/lang/VerifyError", "from the loader");
    function* load() {
      yield;
      throw thrown;
    }
    expect(thrownBy(() => verify(withVersion(sample("assembled/AbsentAsClass"), major), { load }))).toBe(thrown);
  });
});

test("a VerifyError says where and why", () => {
  expect(
    thrownBy(() => verify(withVersion(sample("assembled/ThrowString"), 52))).message,
  ).toBe(`Bad type on operand stack
Exception Details:
  Location:
    assembled/ThrowString.m()V @2: athrow
  Reason:
    Type 'java/lang/String' is not assignable to 'java/lang/Throwable'
`);
});

describe("the checked file", () => {
  test("hides attributes that its version does not have", () => {
    const { name, bytes } = sample("modern/Features$Pair");
    expect(checkFormat(bytes, name).findAttribute("Record")).not.toBe(0);
    const older = checkFormat(withVersion({ name, bytes }, 54).bytes, name);
    expect(["Record", "NestHost"].map((attribute) => older.findAttribute(attribute))).toEqual([0, 0]);
    expect(older.sourceFile).toBe("Features.java");
  });

  test("has a ConstantValue only on static fields", () => {
    const file = checkFormat(sample("plain/Shapes").bytes, undefined);
    const constants = file.fields.filter(({ attributes }) => file.findAttribute("ConstantValue", attributes) !== 0);
    expect(constants.map(({ nameIndex }) => file.pool.utf8(nameIndex))).toEqual(["BIG", "HALF", "THIRD"]);
  });

  test("has a static <clinit>, whatever an old class says", () => {
    const { bytes } = withVersion(sample("plain/Shapes"), 49);
    const initializer = (file) => file.methods.find(({ nameIndex }) => file.pool.utf8(nameIndex) === "<clinit>");
    bytes.writeUInt16BE(Acc.NATIVE, initializer(checkFormat(bytes, undefined)).attributes - 6);
    expect(initializer(checkFormat(bytes, undefined)).flags).toBe(Acc.STATIC);
  });
});

test("preview classes pass once they are enabled", () => {
  const { name, bytes } = withVersion(sample("base/Base"), 61, 0xffff);
  expect(checkFormat(bytes, name, true).minorVersion).toBe(0xffff);
});
