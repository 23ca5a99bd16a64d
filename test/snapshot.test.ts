// The boot snapshot and the remembered verifications, in a cache folder of their own.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { jdkHome } from "../scripts/machine/jdks.mjs";
import { CORTADO } from "./support/run.mjs";

const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "cortado-snapshot-")));
const inFolder = (...names) => path.join(folder, ...names);
const cache = inFolder("cache");
const cached = (kind) => fs.readdirSync(cache).filter((name) => new RegExp(`^${kind}-[0-9a-f]+$`).test(name));
const identities = (kind) => cached(kind).map((name) => fs.statSync(path.join(cache, name)).ino);

function run([command, ...args], { cwd = inFolder("one"), env = {} } = {}) {
  const environment = { ...process.env, LC_ALL: "C.UTF-8", TZ: "UTC", CORTADO_CACHE: cache, ...env };
  const { stdout, stderr, status } = spawnSync(command, args, {
    cwd,
    env: environment,
    encoding: "utf8",
    timeout: 200_000,
  });
  return { stdout, stderr, status };
}

/** A run with `options.release` is on that library, and shares the other tests' cache folder, which has its snapshot. */
function cortado(args, options = {}) {
  if (options.release === undefined) return run([process.execPath, CORTADO, ...args], options);
  const env = { CORTADO_CACHE: process.env.CORTADO_CACHE, ...options.env };
  return run([process.execPath, CORTADO, "--library", jdkHome(options.release), ...args], { ...options, env });
}

function expectAsOnJava(args, options = {}) {
  const java = options.release ? path.join(jdkHome(options.release), "bin/java") : "java";
  const expected = run([java, ...args], options);
  expect(cortado(args, options)).toEqual(expected);
  return expected;
}

/** Booting links thousands of instructions, and a restored VM only the program's own. */
function boots(flags = [], options = {}) {
  const { stdout } = cortado([...flags, "-XX:+PrintMessageCounts", "-cp", inFolder("classes"), "Hello"], options);
  expect(stdout).toMatch(/^hello\n/);
  return Number(/(\d+) {2}resolve/.exec(stdout)[1]) > 1000;
}

function compile(output, sources, ...flags) {
  const files = Object.entries(sources).map(([name, text]) => {
    fs.writeFileSync(inFolder(`${name}.java`), text);
    return inFolder(`${name}.java`);
  });
  execFileSync("javac", ["-nowarn", "-d", inFolder(output), ...flags, ...files], { stdio: "pipe" });
}

beforeAll(() => {
  for (const name of ["one", "two"]) {
    fs.mkdirSync(inFolder(name, "tmp"), { recursive: true });
    fs.writeFileSync(inFolder(name, "note.txt"), name);
  }
  compile("classes", {
    Hello: `public class Hello {
      public static void main(String[] args) { Runnable r = () -> System.out.println("hel" + "lo".repeat(1)); r.run(); }
    }`,
    Idioms: `public class Idioms {
      record Pair(String name, int size) {}
      public static void main(String[] args) throws Exception {
        var pair = new Pair("a", 1);
        System.out.println(pair + " " + Pair.class.getMethod("size").invoke(pair));
      }
    }`,
    Fresh: fs.readFileSync(new URL("snapshot/Fresh.java", import.meta.url), "utf8"),
  });
});

afterAll(() => fs.rmSync(folder, { recursive: true, force: true }));

describe("the boot snapshot", () => {
  test("is neither made nor used with -Xshare:off", () => {
    expect(boots(["-Xshare:off"])).toBe(true);
    expect(fs.existsSync(cache)).toBe(false);
  });

  test("is made by the first run, for its user alone, and has lambdas and concatenation warm", () => {
    expect(boots()).toBe(false);
    expect(cached("snapshot")).toHaveLength(1);
    expect(fs.readdirSync(cache).filter((name) => /draft|rehearsal/.test(name))).toEqual([]);
    expect(fs.statSync(path.join(cache, cached("snapshot")[0])).mode & 0o077).toBe(0);
  });

  test("serves processes that differ in properties, environment, folder, time zone and heap", () => {
    const before = identities("snapshot");
    const names = [
      "user.dir",
      "user.home",
      "user.name",
      "os.version",
      "java.class.path",
      "sun.java.command",
      "own.key",
      "plain",
    ];
    for (const [name, zone, heap] of [
      ["one", "Asia/Tokyo", "-Xmx32m"],
      ["two", "Europe/Lisbon", "-Xmx1g"],
    ]) {
      const properties = ["own.key", "plain", "user.home", "java.library.path"].map((key) => `-D${key}=/${name}`);
      const args = [
        heap,
        "-ea",
        ...properties,
        `-Djava.io.tmpdir=${inFolder(name, "tmp")}`,
        "-cp",
        `../classes:${name}`,
      ];
      const options = { cwd: inFolder(name), env: { FLAVOUR: name, TZ: zone } };
      expect(expectAsOnJava([...args, "Fresh", ...names], options).status).toBe(0);
    }
    expect(identities("snapshot")).toEqual(before);
  });

  test("gives each run its own clock and seeds", () => {
    const start = Date.now();
    const [first, second] = [1, 2].map(() =>
      cortado(["-cp", "../classes", "Fresh", "seeds"]).stdout.trim().split("\n"),
    );
    expect(first).toHaveLength(7);
    expect(first.filter((line) => second.includes(line))).toEqual([]);
    expect(Number(first[6])).toBeGreaterThanOrEqual(start);
  });

  test("is another for another locale, and for a property that the boot reads", () => {
    const args = [
      "-Djava.io.tmpdir=tmp",
      "-Djava.library.path=lib",
      "-cp",
      "../classes",
      "Fresh",
      "file.encoding",
      "sun.jnu.encoding",
      "user.country",
    ];
    expectAsOnJava(args, { env: { LC_ALL: "C" } });
    expect(cached("snapshot")).toHaveLength(2);
    expectAsOnJava(["-Dfile.encoding=ISO-8859-1", "-Djava.lang.Integer.IntegerCache.high=999", ...args]);
    expect(cached("snapshot")).toHaveLength(3);
  });

  test("does not swallow a warning of the boot", () => {
    for (let i = 0; i < 2; i++) {
      const { stderr } = expectAsOnJava(["--add-opens", "absent/p=ALL-UNNAMED", "-cp", "../classes", "Hello"]);
      expect(stderr).toContain("Unknown module: absent");
    }
  });

  test("is rebuilt when it has been altered", () => {
    for (const name of cached("snapshot")) {
      const fd = fs.openSync(path.join(cache, name), "r+");
      fs.writeSync(fd, Buffer.alloc(4096, 0xcc), 0, 4096, fs.fstatSync(fd).size >> 3);
      fs.closeSync(fd);
    }
    const before = identities("snapshot");
    expect(boots()).toBe(false);
    expect(identities("snapshot")).not.toEqual(before);
  });

  test("is done without where there can be no cache folder, or others may write to it", () => {
    expect(boots([], { env: { CORTADO_CACHE: inFolder("one", "note.txt", "cache") } })).toBe(true);
    fs.mkdirSync(inFolder("read-only"), { mode: 0o500 });
    expect(boots([], { env: { CORTADO_CACHE: inFolder("read-only") } })).toBe(true);
    fs.chmodSync(cache, 0o777);
    expect(boots()).toBe(true);
    fs.chmodSync(cache, 0o700);
  });
});

describe.each([21, 25])("the boot snapshot of Java %i", (release) => {
  test("is used, and serves a process that differs from the one that made it", () => {
    const properties = [`-Djava.io.tmpdir=${inFolder("two", "tmp")}`, "-Duser.home=/two", "-Djava.library.path=/two"];
    const names = "user.dir user.home os.version stdout.encoding stdin.encoding native.encoding sun.stdout.encoding";
    const args = ["-Xmx32m", ...properties, "-cp", "../classes", "Fresh", ...names.split(" ")];
    const options = { release, cwd: inFolder("two"), env: { FLAVOUR: "two", TZ: "Asia/Tokyo" } };
    expect(boots(properties, options)).toBe(false);
    expect(expectAsOnJava(args, options).status).toBe(0);
    const { stderr } = expectAsOnJava(["-Djava.io.tmpdir=absent", "-cp", "../classes", "Hello"], { release });
    expect(stderr).toContain("java.io.tmpdir directory does not exist");
  });

  test("has records and reflection warm", () => {
    const { stdout } = cortado(["-XX:+PrintMessageCounts", "-cp", "../classes", "Idioms"], { release });
    expect(stdout).toMatch(/^Pair\[name=a, size=1\] 1\n/);
    expect(Number(/(\d+) {2}resolve/.exec(stdout)[1])).toBeLessThan(200);
  });
});

test("the boot snapshot of Java 21 follows --enable-preview", () => {
  compile("classes", { Lax: 'class Lax { static void main(String[] args) { System.out.println("lax"); } }' });
  const statuses = [[], ["--enable-preview"]].map(
    (flags) => cortado([...flags, "-cp", "../classes", "Lax"], { release: 21 }).status,
  );
  expect(statuses).toEqual([1, 0]);
});

describe("a remembered verification", () => {
  const args = ["-cp", inFolder("verified"), "Large"];

  beforeAll(() =>
    compile("verified", {
      Large: `public class Large {
        static String ballast = "${"x".repeat(40_000)}";
        public static void main(String[] args) { try { User.use(); } catch (LinkageError e) { System.out.println(e.getClass()); } }
      }`,
      User: "class User { static Base make() { return new Derived(); } static void use() { System.out.println(make() != null); } }",
      Base: "class Base {}",
      Derived: "class Derived extends Base {}",
    }),
  );

  test("is written once", () => {
    const others = cached("verdicts").length;
    expect(cortado(args).stdout).toBe("true\n");
    const written = identities("verdicts");
    expect(written).toHaveLength(others + 1);
    expect(cortado(args).stdout).toBe("true\n");
    expect(identities("verdicts")).toEqual(written);
  });

  test("of a later release does not pass a class that is too new for this one", () => {
    const file = inFolder("verified", "User.class");
    const sound = fs.readFileSync(file);
    const later = Buffer.from(sound);
    later.writeUInt16BE(69, 6);
    fs.writeFileSync(file, later);
    expect(cortado(args, { release: 25 }).stdout).toBe("true\n");
    expect(cortado(args, { release: 17 }).stdout).toBe("class java.lang.UnsupportedClassVersionError\n");
    fs.writeFileSync(file, sound);
  });

  test("does not pass a class whose file has changed", () => {
    const file = inFolder("verified", "User.class");
    const sound = fs.readFileSync(file);
    const broken = Buffer.from(sound);
    const [NEW, ARETURN, IRETURN] = [0xbb, 0xb0, 0xac];
    broken[sound.findIndex((byte, at) => byte === ARETURN && sound[at - 7] === NEW)] = IRETURN;
    fs.writeFileSync(file, broken);
    expect(cortado(args).stdout).toBe("class java.lang.VerifyError\n");
    fs.writeFileSync(file, sound);
  });

  test("does not pass a class whose assumptions no longer hold", () => {
    compile("verified", { Derived: "class Derived {}" });
    expect(cortado(args).stdout).toBe("class java.lang.VerifyError\n");
  });
});
