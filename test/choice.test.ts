// The release that a program's classes ask for, and what is said of a newer class that turns up later.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { jdkHome } from "../scripts/machine/jdks.mjs";
import { ClassWriter } from "../src/classfile/class-writer.ts";
import { writeZip } from "../src/host/node/zip/zip-writer.ts";
import { adviceFor, commandRemedy } from "../src/vm/choice/advice.ts";
import { needOfProgram } from "../src/vm/choice/program.ts";
import { ROOT } from "./support/programs.mjs";
import { CORTADO } from "./support/run.mjs";

const root = fs.mkdtempSync(path.join(os.tmpdir(), "cortado choice "));
const at = (name) => path.join(root, name);
afterAll(() => fs.rmSync(root, { recursive: true }));

const main = (name, body) => `class ${name} { public static void main(String[] a) throws Exception { ${body} } }`;
const SOURCE = [
  "class New { static void run() {} } class Child extends New {} class Middle { static void run() { New.run(); } }",
  "class Probing { static void run() { try { New.run(); } catch (Throwable e) {} } } interface Service {}",
  main("Alone", "System.out.print(Runtime.version().feature());"),
  main("Direct", "New.run(); System.out.print(Runtime.version().feature());"),
  main("Deep", "Middle.run();"),
  main("Inheriting", "new Child();"),
  main("Referring", "Runnable r = New::run;"),
  main("Naming", 'Class.forName("New");'),
  main("Serving", "java.util.ServiceLoader.load(Service.class).iterator().next();"),
  main("Reporting", "try { New.run(); } catch (Throwable e) { System.exit(1); }"),
  main("Catching", "try { New.run(); } catch (LinkageError e) { System.out.print(e.getMessage()); }"),
  main("Asking", "if (Runtime.version().feature() >= 21) New.run();"),
  main("Trying", "Probing.run();"),
  main("Late", "Class.forName(a[0]);"),
].join("\n");

const PREVIEW = 0xffff;
let compiled: Record<string, Buffer>;

function versioned(bytes, release, minor = 0) {
  const copy = Buffer.from(bytes);
  copy.writeUInt16BE(minor, 4);
  copy.writeUInt16BE(release + 44, 6);
  return copy;
}

const empty = (name, release, minor = 0) => ({
  [`${name}.class`]: versioned(new ClassWriter(name).bytes(), release, minor),
});
const many = (prefix, count, release) =>
  Object.assign({}, ...Array.from({ length: count }, (_, i) => empty(prefix + i, release)));
const below = (prefix, files) =>
  Object.fromEntries(Object.entries(files).map(([name, bytes]) => [prefix + name, bytes]));
const mixed = (release = 21, minor = 0) => ({
  ...compiled,
  "New.class": versioned(compiled["New.class"], release, minor),
});

let count = 0;
const zip = (files, manifest = "") => writeZip({ "META-INF/MANIFEST.MF": Buffer.from(`${manifest}\n`), ...files });

function jar(files, manifest = "", name = `${count++}.jar`) {
  fs.writeFileSync(at(name), zip(files, manifest));
  return at(name);
}

function folder(files) {
  const place = at(`${count++}`);
  for (const [name, bytes] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(place, name)), { recursive: true });
    fs.writeFileSync(path.join(place, name), bytes);
  }
  return place;
}

const need = (classPath, rest) => needOfProgram({ classPath, enablePreview: false, remembers: false, ...rest });
const release = (classPath, rest) => need(classPath, rest).release;

beforeAll(() => {
  fs.writeFileSync(at("All.java"), SOURCE);
  execFileSync(path.join(jdkHome(17), "bin/javac"), ["-d", at("classes"), at("All.java")]);
  compiled = Object.fromEntries(
    fs.readdirSync(at("classes")).map((name) => [name, fs.readFileSync(at(`classes/${name}`))]),
  );
  compiled["META-INF/services/Service"] = Buffer.from("# The provider\nNew\n");
});

describe.each([
  ["JAR", jar],
  ["folder", folder],
])("in a %s", (_, place) => {
  test.each(["New", "Direct", "Deep", "Inheriting", "Referring", "Naming", "Serving", "Reporting"])(
    "%s needs the newer class",
    (mainClass) => {
      expect(release([place(compiled)], { mainClass })).toBe(17);
      expect(release([place(mixed())], { mainClass })).toBe(21);
    },
  );

  test.each(["Alone", "Catching", "Asking", "Trying", "Late", "Absent"])("%s does without it", (mainClass) => {
    expect(release([place(mixed())], { mainClass })).toBe(17);
  });

  test("a dependency that was built for a newer release counts, used or not", () => {
    expect(release([place(compiled), place(many("a/b/C", 3, 25))], { mainClass: "Alone" })).toBe(25);
  });

  test("versioned classes, descriptors and class files that are data do not count", () => {
    const strays = {
      ...below("META-INF/versions/21/", many("C", 9, 21)),
      ...empty("module-info", 21),
      ...below("data/", many("C", 9, 21)),
    };
    for (const rest of [{ mainClass: "Alone" }, { isOpen: true }])
      expect(release([place(compiled), place(strays)], rest)).toBe(17);
  });

  test("an earlier class hides a later one", () => {
    expect(release([place(compiled), place(mixed())], { mainClass: "Direct" })).toBe(17);
  });

  test("preview classes count only where they can load, and then need their own release", () => {
    const classPath = [place(mixed(21, PREVIEW))];
    expect(release(classPath, { mainClass: "Direct" })).toBe(17);
    expect(need(classPath, { mainClass: "Direct", enablePreview: true })).toEqual({ release: 21, isExact: true });
    expect(need(classPath, { mainClass: "New" })).toEqual({ release: 21, isExact: true });
  });

  test("a class that no library loads counts only as the main class", () => {
    expect(release([place(mixed(26))], { mainClass: "Direct" })).toBe(17);
    expect(release([place(mixed(26))], { mainClass: "New" })).toBe(26);
  });

  test("a descriptor counts on the module path, also in a folder of modules", () => {
    const module = place(empty("module-info", 21));
    expect(release([], { modulePath: [module] })).toBe(21);
    fs.mkdirSync(`${module}s`);
    fs.renameSync(module, path.join(`${module}s`, path.basename(module)));
    expect(release([], { modulePath: [`${module}s`] })).toBe(21);
  });
});

test("a manifest's Class-Path is followed, round a circle too", () => {
  jar(many("C", 1, 21), "Class-Path: first.jar", "second one.jar");
  const first = jar(compiled, "Main-Class: Alone\nClass-Path: absent.jar http://x/y second%20one.jar", "first.jar");
  expect(release([first], { runsJar: true })).toBe(21);
});

test("a launcher's inner classes and JARs count", () => {
  const boot = (files) =>
    release([jar({ ...compiled, ...files }, "Main-Class: Late\nStart-Class: a.App")], { runsJar: true });
  expect(boot(below("BOOT-INF/classes/", empty("a/App", 17)))).toBe(17);
  expect(boot(below("BOOT-INF/classes/", { ...empty("a/App", 21), ...many("a/C", 5, 17) }))).toBe(21);
  const inner = { "BOOT-INF/lib/a.jar": zip(many("C", 2, 25)) };
  expect(boot(inner)).toBe(25);
  expect(release([jar({ ...compiled, ...inner }, "Main-Class: Late")], { runsJar: true })).toBe(17);
});

test("without a main class, a library inside a fat JAR counts, and a library's optional package does not", () => {
  const old = many("org/lib/C", 60, 8);
  expect(release([jar({ ...old, ...many("com/app/C", 3, 21) })], { isOpen: true })).toBe(21);
  expect(release([jar({ ...old, ...many("org/lib/ffm/C", 3, 22) })], { isOpen: true })).toBe(17);
});

test("a library's back end for newer releases does not count, though it has a JAR of its own", () => {
  const backEnd = jar({
    ...many("org/lib/ffm/C", 3, 22),
    "META-INF/services/org.lib.C0": Buffer.from("org.lib.ffm.C0"),
  });
  expect(release([jar(compiled), jar(many("org/lib/C", 3, 8)), backEnd], { mainClass: "Alone" })).toBe(17);
  expect(release([jar(compiled), backEnd], { mainClass: "Alone" })).toBe(22);
});

test("damage is left for the library to report", () => {
  const flips = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 12 });
  const damaged = (bytes, changes) => {
    const copy = Buffer.from(bytes);
    for (const [place, value] of changes) copy[place % copy.length] = value;
    return copy;
  };
  const { "New.class": newer, "Referring.class": user } = mixed();
  const whole = zip({ "New.class": newer, "Referring.class": user }, "Main-Class: Referring");
  const survives = (changes) => {
    fs.writeFileSync(at("damaged.jar"), damaged(whole, changes));
    const other = jar({ "New.class": newer, "Referring.class": damaged(user, changes) }, "", "other.jar");
    return [at("damaged.jar"), other].every((each) => release([each], { mainClass: "Referring" }) >= 17);
  };
  fc.assert(fc.property(flips, survives), { seed: 25, numRuns: 100 });
});

describe("a run", () => {
  const PATH = [25, 17].map((each) => path.join(jdkHome(each), "bin")).join(path.delimiter);
  const env = { ...process.env, PATH, JAVA_HOME: undefined };
  const node = (...args) => spawnSync(process.execPath, args, { env, encoding: "utf8" });
  const advice = "Note: New needs Java 21. Run it with --library 25, or set CORTADO_LIBRARY=25.\n";

  test("sees that a JAR has changed, though its size and date have not", () => {
    const runOn = (version) => {
      const file = jar(mixed(version), "Main-Class: Direct", "changing.jar");
      fs.appendFileSync(file, Buffer.alloc(20_000 - fs.statSync(file).size));
      fs.utimesSync(file, 499_162_500, 499_162_500);
      return node(CORTADO, "-cp", file, "Direct").stdout;
    };
    expect([runOn(17), runOn(21)]).toEqual(["17", "25"]);
  });

  test("names the option when it fails, and says nothing when it goes on", () => {
    const classes = folder(mixed());
    const failed = node(CORTADO, "-cp", classes, "Late", "New");
    expect(failed.stderr).toMatch(/^Exception in thread "main" java.lang.UnsupportedClassVersionError: New has been/);
    expect(failed.stderr.slice(-advice.length)).toBe(advice);
    expect(node(CORTADO, "-cp", classes, "Catching")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/up to 61\.0$/),
      stderr: "",
    });
  });

  test("through the API names the API's option, which takes a number", () => {
    const script = `const { createJvm, run } = require(${JSON.stringify(path.join(ROOT, "dist/api.cjs"))});
      const classpath = ${JSON.stringify(folder(mixed()))};
      createJvm({ classpath, library: 17 }).then(async (jvm) => {
        try { jvm.type("New"); } catch (error) { console.log(error.message); }
        await jvm.close();
        console.log((await run({ classpath, mainClass: "Direct" })).stdout);
      });`;
    expect(node("-e", script).stdout).toMatch(
      /up to 61\.0\. New needs Java 21\. Give the option library: "25"\.\n25\n$/,
    );
  });
});

test.each([
  ["65.65535", "--library 21 --enable-preview"],
  ["70.0", "needs Java 26. No option helps"],
  ["66.65535", "needs the preview features of Java 22. No option helps"],
])("a class of version %s gets its own advice", (version, advice) => {
  const message = `a/B has been compiled by a more recent version of the Java Runtime (class file version ${version}), this version of the Java Runtime only recognizes class file versions up to 61.0`;
  expect(adviceFor(message, commandRemedy)).toContain(advice);
});
