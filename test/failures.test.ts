// Surroundings in which the VM has trouble starting or going on: it works, or says why not in one line.
import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findJavaHome } from "../src/host/node/library.ts";
import { CORTADO } from "./support/run.mjs";

const folder = fs.mkdtempSync(join(tmpdir(), "cortado-failures-"));
const at = (...names) => join(folder, ...names);
const built = (name) => join(dirname(CORTADO), name);
const IS_LINUX = process.platform === "linux";
const HELLO = ["-cp", folder, "Hello"];
const SAYS_HELLO = { status: 0, stdout: "hello\n", stderr: "" };

/** A library with the real index, and with classes that are cut off or all zeros. */
function damageLibrary(name, keepsLength) {
  const [from, to] = [findJavaHome(), at(name)].map((home) => join(home, "lib/modules"));
  fs.mkdirSync(dirname(to), { recursive: true });
  fs.copyFileSync(join(findJavaHome(), "release"), at(name, "release"));
  const start = Buffer.alloc(4 << 20);
  const file = fs.openSync(from, "r");
  fs.readSync(file, start);
  fs.closeSync(file);
  const indexSize = 28 + 8 * start.readUInt32LE(16) + start.readUInt32LE(20) + start.readUInt32LE(24);
  fs.writeFileSync(to, start.subarray(0, indexSize));
  if (keepsLength) fs.truncateSync(to, fs.statSync(from).size);
}

beforeAll(() => {
  fs.writeFileSync(
    at("Hello.java"),
    `public class Hello {
      public static void main(String[] args) throws Exception {
        if (args.length > 0) Thread.sleep(Long.parseLong(args[0]));
        System.out.println("hello");
      }
    }`,
  );
  fs.writeFileSync(
    at("Exhaust.java"),
    `public class Exhaust {
      static int depth;
      static void recurse() { depth++; recurse(); }
      public static void main(String[] args) throws Exception {
        System.out.println(Runtime.getRuntime().maxMemory() >> 20);
        Thread thread = new Thread(() -> {
          try { recurse(); } catch (StackOverflowError e) { System.out.println(depth > 9000 ? "overflowed" : depth); }
        });
        thread.start();
        thread.join();
        try {
          for (Object[] chain = null; ; ) chain = new Object[] {chain, new byte[32 << 20]};
        } catch (OutOfMemoryError e) { System.out.println(e.getMessage()); }
      }
    }`,
  );
  execFileSync("javac", [at("Hello.java"), at("Exhaust.java")]);
  damageLibrary("cut", false);
  damageLibrary("zeros", true);
}, 60_000);
afterAll(() => fs.rmSync(folder, { recursive: true }));

/** Runs Node after a line of shell, which can name what a JavaScript string cannot. */
function node(args, { before = ":", env = {} } = {}) {
  const settings = { cwd: folder, encoding: "utf8", env: { ...process.env, ...env } };
  const { status, stdout, stderr } = spawnSync(
    "sh",
    ["-c", `${before} && exec "$@"`, "sh", process.execPath, ...args],
    settings,
  );
  return { status, stdout, stderr };
}

const oneLine = (pattern) => ({
  status: 1,
  stdout: "",
  stderr: expect.stringMatching(new RegExp(`^Error: .*${pattern}.*\\n$`)),
});
const preload = (code) => ["--import", `data:text/javascript,${encodeURIComponent(code)}`];
const largestBuffer = (size) => preload(`import buffer from "node:buffer"; buffer.kMaxLength = ${size};`);
/** Stands for a fault in the VM, some way into its start. */
const FAULT = preload(`const { stringify } = JSON;
  JSON.stringify = (...args) => { if (/Recipe/.test(new Error().stack)) null.planted; return stringify(...args); };`);

describe.each(["-Xmixed", "-zero"])("with %s", (engine) => {
  const hello = [CORTADO, engine, ...HELLO];

  test.runIf(IS_LINUX)("an address space without room for guard pages is enough", () =>
    expect(node(hello, { before: "ulimit -v 8000000" })).toEqual(SAYS_HELLO),
  );

  test.runIf(IS_LINUX)("one without room for 4 GiB gets a smaller arena", () =>
    expect(node(hello, { before: "ulimit -v 4000000" })).toEqual(SAYS_HELLO),
  );

  test("typed arrays that end short of 1 GiB give a heap that says it was cut", () =>
    expect(node([...largestBuffer(2 ** 30 - 1), CORTADO, engine, "-cp", folder, "Exhaust"])).toEqual({
      status: 0,
      stdout:
        "244\noverflowed\nJava heap space: the heap was cut to 244m, the largest that fits the address space of this process\n",
      stderr: "",
    }));

  test("a process without room for the smallest arena is told so", () =>
    expect(node([...largestBuffer(2 ** 29), ...hello])).toEqual(oneLine("640 MiB of address space.*ulimit -v")));

  test.each(["cut", "zeros"])("a damaged library is named: %s", (name) =>
    expect(node([CORTADO, engine, "--library", at(name), ...HELLO])).toEqual(oneLine("lib/modules is damaged")),
  );

  test.runIf(IS_LINUX).each([
    ["C", "caf\\303\\251"],
    ["C", "caf\\351"],
    ["C.UTF-8", "caf\\351"],
  ])("under the locale %s, the folder, home, a class path entry and a property may be %s", (locale, name) => {
    const before = `mkdir -p "$(printf '${name}')" && cd "$(printf '${name}')" && export HOME="$PWD" &&
      set -- "$@" "-Duser.home=$PWD" -cp "$PWD:${folder}" Hello`;
    expect(node([CORTADO, engine], { before, env: { LC_ALL: locale } })).toEqual(SAYS_HELLO);
  });
});

test("a cache folder that cannot be made only costs time", () =>
  expect(node([CORTADO, ...HELLO], { env: { CORTADO_CACHE: at("Hello.java", "cache") } })).toEqual(SAYS_HELLO));

test("a working folder that has gone is named", () =>
  expect(node([CORTADO, ...HELLO], { before: "mkdir gone && cd gone && rmdir ../gone" })).toEqual(
    oneLine("current working folder"),
  ));

test("an installation that lacks a file is named", () => {
  fs.copyFileSync(CORTADO, at("cortado.cjs"));
  expect(node([at("cortado.cjs"), ...HELLO])).toEqual(oneLine("ENOENT.*command.js"));
});

describe("a fault in the VM", () => {
  test("is one line, unless its stack is asked for", () => {
    expect(node([...FAULT, CORTADO, ...HELLO])).toEqual(oneLine("Cortado has failed: TypeError.*planted"));
    expect(node([...FAULT, CORTADO, ...HELLO], { env: { CORTADO_STACK: "1" } }).stderr).toMatch(/\n +at .*Recipe/);
  });

  test("is one line from a callback of the event loop", () => {
    const late = preload("setTimeout(() => null.planted, 500)");
    expect(node([...late, CORTADO, ...HELLO, "60000"])).toEqual(oneLine("planted"));
  });

  test("is one line from the inspector", () => {
    const args = [built("cortado-inspect.cjs"), "--break", "Hello.main", ...HELLO];
    expect(node([...FAULT, ...args])).toEqual(oneLine("planted"));
  });

  test("is one line from the commands that run no Java", () => {
    const broken = preload(`import fs from "node:fs"; fs.statSync = () => null.planted;`);
    expect(node([...broken, built("cortado-types.cjs"), "--out", at("types.d.ts"), "-cp", folder])).toEqual(
      oneLine("planted"),
    );
  });
});

test.each([
  ["a fault", FAULT, "createJvm()", "planted"],
  ["a damaged library", [], `run({ mainClass: "Hello", library: "zeros" })`, "is damaged"],
  ["a wrong flag", [], `createJvm({ flags: ["-Xfoo"] })`, "Unrecognized option"],
])("the API rejects %s with the caller's stack, and Node prints none of our source", (_, flags, call, cause) => {
  fs.writeFileSync(at("user.cjs"), `require(${JSON.stringify(built("api.cjs"))}).${call};`);
  const { stderr } = node([...flags, "user.cjs"]);
  expect(stderr).toMatch(new RegExp(`${cause}.*\\n +at .*user\\.cjs`));
  expect(stderr).not.toContain("api.cjs");
});
