// The whole command, from its arguments to its output and exit status. Where it can, `java` gives the answer.
import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { CORTADO } from "./support/run.mjs";

const SOURCES = {
  "src/App.java": `
    public class App {
      public static void main(String[] args) throws Exception {
        Runtime.getRuntime().addShutdownHook(new Thread() { public void run() { System.out.println("hook"); } });
        switch (args[0]) {
          case "exit" -> System.exit(Integer.parseInt(args[1]));
          case "halt" -> Runtime.getRuntime().halt(9);
          case "throw" -> throw new IllegalStateException("thrown");
          case "worker" -> new Thread() { public void run() { System.exit(7); } }.start();
          case "collect" -> System.gc();
          case "sleep" -> { System.out.println("ready"); Thread.sleep(Long.MAX_VALUE); }
          case "spin" -> { System.out.println("ready"); while (true) {} }
          case "loader" -> System.out.println(Class.forName(args[1]).getClassLoader() == null);
          case "package" -> System.out.println(Class.forName(args[1]).getPackage());
          case "property" -> { for (int i = 1; i < args.length; i++) System.out.println(System.getProperty(args[i])); }
          case "assert" -> { assert false : "checked"; }
          case "release" -> System.out.println(Release.name());
          case "zone" -> System.out.println(java.util.TimeZone.getDefault().getID());
          default -> System.out.println(String.join("|", args));
        }
      }
    }`,
  "src/Release.java": 'class Release { static String name() { return "any"; } }',
  "newer/Release.java": 'class Release { static String name() { return "17"; } }',
  "crlf.txt": '# options\r\n-cp "déjà vu/*"\r\nApp\r\n',
  "src/NoMain.java": "public class NoMain {}",
  "src/Heir.java": "public class Heir extends App {}",
  "src/BadInit.java":
    'public class BadInit { static int n = 1 / Integer.parseInt("0"); public static void main(String[] args) {} }',
  "src/extra/Extra.java": "package extra; public class Extra {}",
  "module/module-info.java": "module greeter {}",
  "module/greet/Main.java": `package greet;
    public class Main { public static void main(String[] args) { throw new Error(Main.class.getModule().getName()); } }`,
  "patch/java/util/Patched.java": "package java.util; public class Patched {}",
  "Script.java":
    "public class Script { public static void main(String[] args) { System.out.println(args[0]); System.exit(3); } }",
};

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "cortado-launcher-"));
const inFolder = (name) => path.join(folder, name);

beforeAll(() => {
  for (const [name, text] of Object.entries(SOURCES)) {
    fs.mkdirSync(path.dirname(inFolder(name)), { recursive: true });
    fs.writeFileSync(inFolder(name), text);
  }
  const tool = (name, ...args) => execFileSync(name, args, { cwd: folder, stdio: "pipe" });
  const under = (prefix) => Object.keys(SOURCES).filter((name) => name.startsWith(prefix));
  tool("javac", "-d", "classes", ...under("src/"));
  tool("javac", "-d", "modules/greeter", "--module-version", "1.2", ...under("module/"));
  tool("javac", "-d", "patched", "--patch-module", "java.base=patch", ...under("patch/"));
  tool("jar", "cfe", "app.jar", "App", "-C", "classes", ".");
  tool("javac", "-d", "newer", ...under("newer/"));
  tool("jar", "cfe", "multi.jar", "App", "-C", "classes", ".", "--release", "17", "-C", "newer", "Release.class");
  fs.cpSync(inFolder("app.jar"), inFolder("déjà vu/ünï.jar"));
  tool("jar", "cf", "library.jar", "-C", "classes", "extra");

  const jar = fs.readFileSync(inFolder("app.jar"));
  fs.writeFileSync(inFolder("cut.jar"), jar.subarray(0, jar.length / 2));
  fs.writeFileSync(inFolder("shell.jar"), Buffer.concat([Buffer.from("#!/bin/sh\nexit 1\n"), jar]));
  const manifest = jar.indexOf("MANIFEST.MF") + "MANIFEST.MF".length;
  fs.writeFileSync(inFolder("garbled.jar"), Buffer.from(jar).fill(0xff, manifest, manifest + 8));
  const noMain = fs.readFileSync(inFolder("classes/NoMain.class"));
  fs.writeFileSync(inFolder("classes/Renamed.class"), noMain);
  fs.writeFileSync(inFolder("classes/Cut.class"), noMain.subarray(0, 40));
  const preview = fs.readFileSync(inFolder("classes/Heir.class")).fill(0xff, 4, 6);
  fs.mkdirSync(inFolder("preview"));
  fs.writeFileSync(inFolder("preview/Heir.class"), preview);
});

afterAll(() => fs.rmSync(folder, { recursive: true, force: true }));

/** Each of `signals` is sent after the process has printed something more. */
function run([command, ...args], { env = {}, signals = [] } = {}) {
  const environment = { ...process.env, LC_ALL: "C.UTF-8", CLASSPATH: "classes", ...env };
  const child = spawn(command, args, { cwd: folder, env: environment, timeout: 120_000, killSignal: "SIGKILL" });
  const result = { stdout: "", stderr: "" };
  const unsent = [...signals];
  child.stderr.setEncoding("utf8").on("data", (text) => (result.stderr += text));
  child.stdout.setEncoding("utf8").on("data", (text) => {
    result.stdout += text;
    if (unsent.length > 0 && text.endsWith("\n")) child.kill(unsent.shift());
  });
  return new Promise((resolve, reject) =>
    child.on("error", reject).on("close", (status, signal) => resolve({ ...result, exit: status ?? signal })),
  );
}

const cortado = (line, options) => run([process.execPath, CORTADO, ...line.split(" ")], options);
const java = (line, options) => run(["java", ...line.split(" ")], options);

async function expectSame(line, exit, options) {
  const expected = await java(line, options);
  expect(expected.exit).toBe(exit);
  expect(await cortado(line, options)).toEqual(expected);
}

describe.concurrent("as java does", () => {
  test.each([
    ["App one twö 三", 0],
    ["App exit 42", 42],
    ["App exit -1", 255],
    ["App halt", 9],
    ["App throw", 1],
    ["App worker", 7],
    ["Heir inherited", 0],
    ["--dry-run App exit 5", 0],
    ["Missing", 1],
    ["NoMain", 1],
    ["BadInit", 1],
    ["Renamed", 1],
    ["Cut", 1],
    ["-cp preview:classes Heir refused", 1],
    ["--enable-preview -cp preview:classes Heir accepted", 0],
    ["-jar app.jar exit 4", 4],
    ["-jar shell.jar behind a script", 0],
    ["-jar multi.jar release", 0],
    ["@crlf.txt release", 0],
    ["-ea App assert", 1],
    ["-ea -da:App App assert", 0],
    ["-jar library.jar", 1],
    ["-jar cut.jar", 1],
    ["-jar absent.jar", 1],
    ["-p modules -m greeter/greet.Main", 1],
    ["-p modules -m absent/greet.Main", 1],
    ["-p modules --describe-module greeter", 0],
    ["-p modules --validate-modules", 0],
    ["--limit-modules java.logging --list-modules", 0],
    ["-Xbootclasspath/a:absent:library.jar App loader extra.Extra", 0],
    ["-Xbootclasspath/a:library.jar App package extra.Extra", 0],
    ["--patch-module java.base=patched App loader java.util.Patched", 0],
    ["Script.java argument", 3],
  ])("%s", (line, exit) => expectSame(line, exit));

  test.each([
    ["SIGINT", "sleep", 130],
    ["SIGTERM", "spin", 143],
    ["SIGHUP", "sleep", 129],
  ])("%s runs the shutdown hooks of a program that is told to %s", (signal, action, exit) =>
    expectSame(`App ${action}`, exit, { signals: [signal] }),
  );

  test.each(["C", "POSIX", "C.UTF-8", "en_US.UTF-8", "xx_YY.UTF-8"])("takes its locale from LC_ALL=%s", (LC_ALL) =>
    expectSame("App property user.language user.country file.encoding sun.jnu.encoding", 0, { env: { LC_ALL } }),
  );

  test.each(["Asia/Kolkata", ":Europe/Lisbon", ""])("takes its time zone from TZ=%s", (TZ) =>
    expectSame("App zone", 0, { env: { TZ } }),
  );
});

describe.concurrent("in its own words", () => {
  test.each([
    ["-version", "stderr"],
    ["--version", "stdout"],
  ])("%s names the library and the VM", async (flag, stream) => {
    const [expected, actual] = [await java(flag), await cortado(`-zero ${flag}`)];
    const lines = actual[stream].split("\n");
    expect(lines.slice(0, 2)).toEqual(expected[stream].split("\n").slice(0, 2));
    expect(lines[2]).toMatch(/^Cortado.* \(build \d+\.\d+\.\d+, interpreted mode, zero\)$/);
    expect(actual.exit).toBe(0);
  });

  test("-showversion and -XshowSettings come before the program", async () => {
    const { stdout, stderr } = await cortado("-showversion -Xmx64m -XshowSettings:vm App next");
    expect(stderr).toMatch(/Max\. Heap Size: 64\.00M.*Using VM: Cortado.*version "17/s);
    expect(stdout).toBe("next\nhook\n");
  });

  test("--tool runs one of the JDK's commands", async () => {
    const expected = await run(["javap", "-cp", "app.jar", "App"]);
    expect(await cortado("--tool javap -J-Xmx64m -cp app.jar App")).toEqual(expected);
    expect(await cortado("--tool tea")).toMatchObject({ stderr: expect.stringContaining("one of jar, "), exit: 1 });
  });

  test("a JAR with a damaged manifest is refused", async () => {
    expect(await cortado("-jar garbled.jar")).toEqual({
      stdout: "",
      stderr: expect.stringMatching(/^Error: .* garbled\.jar\n$/),
      exit: 1,
    });
  });

  test("a failure while booting is reported with its Java stack", async () => {
    const { stdout, exit } = await cortado("-Djava.system.class.loader=Absent App");
    expect(stdout).toMatch(
      /^Error occurred during initialization of VM\njava\.lang\.Error: Absent\n\tat java\.lang\.ClassLoader/,
    );
    expect(stdout).toContain("Caused by: java.lang.ClassNotFoundException: Absent");
    expect(exit).toBe(1);
  });

  test("-verbose:class says where each class came from", async () => {
    const { stdout } = await cortado("-verbose:class -jar app.jar quiet");
    expect(stdout).toMatch(/^\[[\d.]+s\]\[info\]\[class,load\] java\.lang\.Object source: jrt:\/java\.base$/m);
    expect(stdout).toMatch(/\] App source: file:.*app\.jar$/m);
  });

  test("-verbose:gc reports a collection, unless it is disabled", async () => {
    const pause = /\[info\]\[gc\] GC\(\d+\) Pause Full \(System\.gc\(\)\) \d+M->\d+M\(\d+M\) [\d.]+ms/;
    expect((await cortado("-verbose:gc App collect")).stdout).toMatch(pause);
    expect((await cortado("-verbose:gc -XX:+DisableExplicitGC App collect")).stdout).not.toMatch(pause);
  });

  test("-XX:+PrintMessageCounts prints at any exit", async () => {
    expect((await cortado("-XX:+PrintMessageCounts App halt")).stdout).toMatch(
      /^Messages:.*\d+ {2}resolve\n.*Native methods:/s,
    );
  });

  test("SIGQUIT prints every thread's stack, and the program goes on", async () => {
    const { stdout, exit } = await cortado("App spin", { signals: ["SIGQUIT", "SIGTERM"] });
    expect(stdout).toMatch(/"main" #1 [^\n]* runnable .*\tat App\.main\(App\.java:\d+\).*"Finalizer".*hook\n$/s);
    expect(exit).toBe(143);
  });
});
