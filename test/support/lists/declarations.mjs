// Checks all that the VM declares of the class library against a platform's builds of it, and names what is missing.
// A test has to import this file before any of the product's, so that the declarations are recorded.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { RELEASES } from "../../../scripts/machine/jdks.mjs";
import { Acc } from "../../../src/classfile/access.ts";
import { ClassFile } from "../../../src/classfile/class-file.ts";
import { packageOf } from "../../../src/classfile/descriptor.ts";
import { Image } from "../../../src/classfile/image.ts";
import { openImageFile } from "../../../src/host/node/library.ts";
import { declaredFields } from "../../../src/runtime/classes/field.ts";
import { profileOf } from "../../../src/vm/libraries.ts";

// Most declarations are private to their files, so they are recorded as they are made, each with the file that makes it.
const declared = vi.hoisted(() => ({ fields: [], methods: [], classes: [] }));
vi.mock("../../../src/runtime/library/members.ts", async (load) => {
  const members = await load();
  const recording =
    (name, list, membersOf) =>
    (...parameters) => {
      const result = members[name](...parameters);
      const origin = new Error().stack.split("\n")[2];
      list.push(...membersOf(result).map((member) => ({ ...member, origin })));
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
  char: /^C/,
  short: /^S/,
  int: /^I/,
  long: /^J/,
  primitive: /^[^L[]/,
};

/** What an earlier release's folder declares, and a release has lost. Its own folder has to do without each of these. */
const LOST = {
  21: [
    /Thread\.(priority|daemon|stillborn|target|stackSize|threadStatus)$|ThreadGroup\.add\(/,
    /File\.fs$|_sun_std(out|err)_encoding_NDX|preferIPv6Address|VersionProps\.println|DirectByteBuffer\.<init>\(JI\)/,
  ],
  25: [
    /AccessControlContext|StackFrameInfo\.memberName|ThreadGroup\.<init>\(Ljava\/lang\/Void;/,
    /_file_encoding_NDX|LauncherHelper\.mainType|Blocker\.(begin\(\)J|end\(J\))/,
  ],
};

/** What the shared code declares for a feature that came with a release, and never reaches in an earlier one. */
const GAINED = {
  21: [/\/(Continuation|StackChunk)\.|VirtualThread(\.state)?$|ChangesCurrentThread/],
  25: [/VirtualThread\.(notified|timeout|onWaitingList|next)$/],
};

/** The names that no pattern in the `table` rows of the chosen releases matches. */
function without(names, table, isChosen) {
  const patterns = RELEASES.filter(isChosen).flatMap((release) => table[release] ?? []);
  return names.filter((name) => !patterns.some((pattern) => pattern.test(name)));
}

/** The natives that only some updates of a release declare. */
const IN_SOME_UPDATES =
  /NativeLibraries\.load\(|Thread\.isAlive|Reference\.get0|Console\.(istty|ttyStatus)|supportPendingSignals0|shouldShutdownWriteBeforeClose0/;

/** The calls that take the name of a class as a plain string, and the library's annotations. */
const CLASS_NAMES = /\b(?:exception|bootClass)\(\s*"([\w/$]+)"|"L([\w/]+\/annotation\/\w+);"/g;

beforeAll(async () => {
  const source = join(import.meta.dirname, "../../../src");
  for (const name of readdirSync(source, { recursive: true }).filter((each) => each.endsWith(".ts"))) {
    const origin = join(source, name);
    const text = readFileSync(origin, "utf8");
    if (text.includes('library/members.ts"')) await import(origin);
    for (const [, called, annotation] of text.matchAll(CLASS_NAMES))
      declared.classes.push({ name: annotation ?? (called.includes("/") ? called : `java/lang/${called}`), origin });
  }
}, 60_000);

/** The release whose folder holds a declaration. Undefined for the code that all releases share. */
const homeOf = ({ origin }) => RELEASES.find((release) => origin.includes(`library/java${release}/`));

/** The platform whose folder holds a declaration. Undefined for the code that all platforms share. */
const platformOf = ({ origin }) => origin.match(/src\/library\/(?:java\d+\/)?(unix|windows)\//)?.[1];

const tablesOf = (parts) =>
  parts.flatMap(({ tables, lateTables }) => [...tables, ...lateTables.flatMap((build) => build())]);

/** The ways to list what the library in a JDK's folder lacks. */
export function openLibrary(home) {
  const image = new Image(openImageFile(home));
  afterAll(() => image.close());
  const files = new Map();

  function classFile(name) {
    if (!files.has(name)) {
      const module = image.moduleOf(packageOf(name));
      const bytes = module && image.find(module, `${name}.class`);
      files.set(name, bytes ? new ClassFile(bytes) : undefined);
    }
    return files.get(name);
  }

  function methodsOf(className) {
    const file = classFile(className);
    return (file?.methods ?? []).map(({ flags, nameIndex, descriptorIndex }) => ({
      flags,
      name: file.pool.utf8(nameIndex),
      descriptor: file.pool.utf8(descriptorIndex),
    }));
  }

  function hasField(className, { name, type, isStatic }) {
    const file = classFile(className);
    const found = file && declaredFields(undefined, file).find((field) => field.name === name);
    return found?.isStatic === isStatic && DESCRIPTORS[type].test(found.descriptor);
  }

  function hasMethod({ owner, name, descriptor, isStatic }) {
    const found = methodsOf(owner).filter(
      (method) => method.name === name && method.descriptor === (descriptor ?? method.descriptor),
    );
    return found.length === 1 && Boolean(found[0].flags & Acc.STATIC) === isStatic;
  }

  return {
    classes: (classes) => classes.map(({ name }) => name).filter((name) => classFile(name) === undefined),
    fields: (fields) =>
      fields.flatMap((field) =>
        [field.owner]
          .flat()
          .filter((className) => !hasField(className, field))
          .map((className) => `${field.type} ${className}.${field.name}`),
      ),
    methods: (methods) =>
      methods
        .filter((method) => !hasMethod(method))
        .map(({ owner, name, descriptor }) => `${owner}.${name}${descriptor ?? ""}`),
    natives: (tables) =>
      tables.flatMap(({ className, functions }) => {
        const natives = methodsOf(className)
          .filter(({ flags }) => flags & Acc.NATIVE)
          .map(({ name, descriptor }) => name + descriptor);
        return Object.keys(functions)
          .filter((key) => !natives.includes(key))
          .map((key) => `${className}.${key}`);
      }),
  };
}

/** Declares the tests of one build. `jdkHome` gives the folder of the platform's build of a release. */
export function checkProfile(platform, jdkHome, release) {
  const missing = openLibrary(jdkHome(release));
  const profile = profileOf(jdkHome(release));
  const previous = RELEASES[RELEASES.indexOf(release) - 1];
  // A profile starts with its own release's two parts, and ends with the platform's and the core.
  const [ownParts, sharedParts] = [profile.parts.slice(0, 2), profile.parts.slice(-2)];
  const missingOf = (isChosen) =>
    Object.entries(declared).flatMap(([kind, list]) =>
      missing[kind](list.filter((each) => (platformOf(each) ?? platform) === platform && isChosen(homeOf(each)))),
    );

  test("has each field, method and class that the shared code and its own folder name", () => {
    expect(declared.fields.filter((field) => homeOf(field) === undefined).length).toBeGreaterThan(150);
    expect(declared.methods.filter((method) => homeOf(method) === release).length).toBeGreaterThan(0);
    expect(declared.fields.filter((field) => platformOf(field) === platform).length).toBeGreaterThan(20);
    expect(declared.classes.length).toBeGreaterThan(200);
    const names = missingOf((home) => home === undefined || home === release);
    expect(without(names, GAINED, (each) => each > release)).toEqual([]);
  });

  if (previous) {
    test("has what the earlier folders name, or is known to have lost it", () => {
      const names = missingOf((home) => home < release);
      expect(without(names, LOST, (each) => each <= release)).toEqual([]);
    });
  }

  test("has each class that its profile lists", () => {
    const { snapshot, earlyClasses } = profile.release;
    const names = [
      ...profile.platform.processBoundClasses,
      ...snapshot.processBoundClasses,
      ...snapshot.propertyHolders,
      ...earlyClasses,
    ];
    expect(missing.classes(names.map((name) => ({ name })))).toEqual([]);
  });

  test("declares each native of the shared tables and of its own", () => {
    const tables = tablesOf([...sharedParts, ...ownParts]);
    expect(missing.natives(tables).filter((name) => !IN_SOME_UPDATES.test(name))).toEqual([]);
  });

  // A later release may replace a native whose contract it has changed.
  test("has no native in two tables", () => {
    const names = tablesOf(previous === undefined ? profile.parts : ownParts).flatMap(({ className, functions }) =>
      Object.keys(functions).map((key) => `${className}.${key}`),
    );
    expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
  });
}
