// Checks all that the VM declares of the class library against the installed one, and names what is missing.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { Acc } from "../src/classfile/access.ts";
import { ClassFile } from "../src/classfile/class-file.ts";
import { Image } from "../src/classfile/image.ts";
import { findJavaHome, openImageFile } from "../src/host/node/library.ts";
import { declaredFields } from "../src/runtime/classes/field.ts";
import { profileOf } from "../src/vm/libraries.ts";

// Most declarations are private to their files, so they are recorded as they are made.
const declared = vi.hoisted(() => ({ fields: [], methods: [] }));
vi.mock("../src/runtime/library/members.ts", async (load) => {
  const members = await load();
  const recording =
    (name, list, membersOf) =>
    (...parameters) => {
      const result = members[name](...parameters);
      list.push(...membersOf(result));
      return result;
    };
  return {
    instanceFields: recording("instanceFields", declared.fields, Object.values),
    staticFields: recording("staticFields", declared.fields, Object.values),
    instanceMethods: recording("instanceMethods", declared.methods, Object.values),
    staticMethods: recording("staticMethods", declared.methods, Object.values),
    libraryConstructor: recording("libraryConstructor", declared.methods, (method) => [method]),
  };
});

const DESCRIPTORS = {
  reference: /^[L[]/,
  boolean: /^Z/,
  byte: /^B/,
  short: /^S/,
  int: /^I/,
  long: /^J/,
  primitive: /^[^L[]/,
};

/** The natives that only some updates of the release declare. */
const IN_SOME_UPDATES =
  /NativeLibraries\.load\(|Thread\.isAlive|Reference\.get0|Console\.(istty|ttyStatus)|supportPendingSignals0|shouldShutdownWriteBeforeClose0/;

const LIBRARY = profileOf(findJavaHome(process.env));
const image = new Image(openImageFile(findJavaHome(process.env)));
const readers = new Map();

beforeAll(async () => {
  for (const { path, read } of image.resources()) readers.set(path, read);
  const source = join(import.meta.dirname, "../src");
  for (const name of readdirSync(source, { recursive: true })) {
    const path = join(source, name);
    if (/java2\d/.test(name)) continue;
    if (name.endsWith(".ts") && readFileSync(path, "utf8").includes('library/members.ts"')) await import(path);
  }
}, 60_000);
afterAll(() => image.close());

const classFile = (name) => (readers.has(`${name}.class`) ? new ClassFile(readers.get(`${name}.class`)()) : undefined);

function methodsOf(className) {
  const file = classFile(className);
  return (file?.methods ?? []).map(({ flags, nameIndex, descriptorIndex }) => ({
    flags,
    name: file.pool.utf8(nameIndex),
    descriptor: file.pool.utf8(descriptorIndex),
  }));
}

function missingFields(fields) {
  const has = (className, { name, type, isStatic }) => {
    const file = classFile(className);
    const found = file && declaredFields(undefined, file).find((field) => field.name === name);
    return found?.isStatic === isStatic && DESCRIPTORS[type].test(found.descriptor);
  };
  return fields.flatMap((field) =>
    [field.owner]
      .flat()
      .filter((className) => !has(className, field))
      .map((className) => `${field.type} ${className}.${field.name}`),
  );
}

function missingMethods(methods) {
  const has = ({ owner, name, descriptor, isStatic }) => {
    const found = methodsOf(owner).filter(
      (method) => method.name === name && method.descriptor === (descriptor ?? method.descriptor),
    );
    return found.length === 1 && Boolean(found[0].flags & Acc.STATIC) === isStatic;
  };
  return methods
    .filter((method) => !has(method))
    .map(({ owner, name, descriptor }) => `${owner}.${name}${descriptor ?? ""}`);
}

const tablesOf = (parts) =>
  parts.flatMap(({ tables, lateTables }) => [...tables, ...lateTables.flatMap((build) => build())]);

function missingNatives(tables) {
  return tables.flatMap(({ className, functions }) => {
    const natives = methodsOf(className)
      .filter(({ flags }) => flags & Acc.NATIVE)
      .map(({ name, descriptor }) => name + descriptor);
    return Object.keys(functions)
      .filter((key) => !natives.includes(key))
      .map((key) => `${className}.${key}`);
  });
}

test("the library has each declared field, with its type", () => {
  expect(declared.fields.length).toBeGreaterThan(200);
  expect(missingFields(declared.fields)).toEqual([]);
});

test("the library has each declared method and constructor", () => {
  expect(declared.methods.length).toBeGreaterThan(60);
  expect(missingMethods(declared.methods)).toEqual([]);
});

test("the library has each class that the snapshot's profile names", () => {
  const { processBoundClasses, propertyHolders } = LIBRARY.release.snapshot;
  expect([...processBoundClasses, ...propertyHolders].filter((name) => classFile(name) === undefined)).toEqual([]);
});

test("the library declares each native of the tables", () => {
  expect(missingNatives(tablesOf(LIBRARY.parts)).filter((name) => !IN_SOME_UPDATES.test(name))).toEqual([]);
});

test("no native is in two tables", () => {
  const names = tablesOf(LIBRARY.parts).flatMap(({ className, functions }) =>
    Object.keys(functions).map((key) => `${className}.${key}`),
  );
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});

test("a wrong declaration is named", () => {
  const field = { owner: "java/lang/Thread", name: "tid", type: "long", isStatic: false };
  const wrongFields = [{ name: "tidd" }, { type: "int" }, { isStatic: true }, { owner: ["java/lang/Thread", "No"] }];
  expect(missingFields([field, ...wrongFields.map((change) => ({ ...field, ...change }))])).toEqual([
    "long java/lang/Thread.tidd",
    "int java/lang/Thread.tid",
    "long java/lang/Thread.tid",
    "long No.tid",
  ]);
  const method = { owner: "java/lang/Thread", name: "join", descriptor: "()V", isStatic: false };
  expect(missingMethods([method, { ...method, descriptor: "(I)V" }, { ...method, descriptor: undefined }])).toEqual([
    "java/lang/Thread.join(I)V",
    "java/lang/Thread.join",
  ]);
  expect(missingNatives([{ className: "java/lang/Thread", functions: { "start0()V": 0, "run()V": 0 } }])).toEqual([
    "java/lang/Thread.run()V",
  ]);
});
