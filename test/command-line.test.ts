import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findJavaHome } from "../src/host/node/library.ts";
import { LaunchMode } from "../src/vm/launch-request.ts";
import { splitArgumentFile } from "../src/vm/options/argument-text.ts";
import { parseCommandLine } from "../src/vm/options/command-line.ts";
import { LauncherExit } from "../src/vm/options/launcher-exit.ts";

const JAVA_HOME = findJavaHome();
const LIBRARY = { JAVA_HOME, CORTADO_LIBRARY: "installed" };
const MB = 1024 * 1024;
const folder = mkdtempSync(join(tmpdir(), "cortado launcher é "));
const startedIn = process.cwd();
const tool = (name) => join(JAVA_HOME, "bin", name);
const split = (line) => (Array.isArray(line) ? line : line.split(" ").filter(Boolean));

function parse(line, env = {}) {
  const warnings = [];
  return { ...parseCommandLine(split(line), { ...LIBRARY, ...env }, (text) => warnings.push(text)), warnings };
}

function exitOf(line, env = {}) {
  let warnings = "";
  try {
    parseCommandLine(split(line), { ...LIBRARY, ...env }, (text) => {
      warnings += `${text}\n`;
    });
  } catch (error) {
    if (!(error instanceof LauncherExit)) throw error;
    return { status: error.status, stdout: error.stdout, stderr: warnings + error.stderr };
  }
}

function java(line, env = {}) {
  const settings = { env: { LC_ALL: "C.UTF-8", ...env }, encoding: "utf8" };
  const { status, stdout, stderr } = spawnSync(tool("java"), split(line), settings);
  return { status, stdout, stderr };
}

const SHOW = `public class Show {
  public static void main(String[] args) {
    System.out.print(String.join("\\0", args) + "\\1" + System.getProperty("java.class.path") + "\\1"
        + System.getProperty("sun.java.command") + "\\1"
        + String.join("\\0", java.lang.management.ManagementFactory.getRuntimeMXBean().getInputArguments()));
  }
}`;

beforeAll(() => {
  process.chdir(folder);
  writeFileSync("Show.java", SHOW);
  execFileSync(tool("javac"), ["Show.java"]);
  execFileSync(tool("jar"), ["cfe", "show.jar", "Show", "Show.class"]);
  execFileSync(tool("jar"), ["cfM", "bare.jar", "Show.class"]);
  const jar = readFileSync("show.jar");
  writeFileSync("script.jar", Buffer.concat([Buffer.from('#!/bin/sh\nexec java -jar "$0"\n'), jar]));
  writeFileSync("cut.jar", jar.subarray(0, -5));
  writeFileSync("empty.jar", "");
  for (const name of ["lib", "many", "none"]) mkdirSync(name);
  for (const name of ["lib/show.jar", "many/b.jar", "many/A.JAR", "many/c.zip"]) writeFileSync(name, jar);
  writeFileSync("options", "# a comment\r\n-cp 'lib/*'\r\n-Dx=\"a b\"\r\n");
  writeFileSync("whole", "-Dx=1 Show first @options");
  writeFileSync("jar-option", "-jar");
}, 60_000);

afterAll(() => {
  process.chdir(startedIn);
  rmSync(folder, { recursive: true });
});

describe("the program sees what it sees on java", { timeout: 60_000 }, () => {
  test.each([
    ["Show a -b @options"],
    [["-Dx=é ü", "Show", "", "a b"]],
    [`-server -cp lib/*${delimiter}none/*${delimiter}absent/* -ea -mx64m -Xshare:off -XX:+UseSerialGC Show`],
    ["--class-path=show.jar -Djava.class.path=lib/show.jar Show"],
    ["-cp lib -jar -Dx show.jar a"],
    ["-jar script.jar"],
    ["--add-opens java.base/java.lang=ALL-UNNAMED -p none --add-modules=java.sql -Xdiag Show"],
    ["@options Show"],
    ["@whole last"],
    ["Show.java a"],
    ["--source 17 Show.java a"],
    ["Show", { CLASSPATH: "lib/*" }],
    ["-Dx=2 Show", { JAVA_TOOL_OPTIONS: "-Dx='1 1'", JDK_JAVA_OPTIONS: "@options -ea", _JAVA_OPTIONS: "-Dx=3" }],
  ])("%s", (line, env = {}) => {
    const { options, launch, warnings } = parse(line, env);
    const args = launch.args.slice(launch.mode === LaunchMode.Source ? 1 : 0);
    const properties = ["java.class.path", "sun.java.command"].map((key) => options.properties.get(key));
    const stdout = [args.join("\0"), ...properties, options.inputArguments.join("\0")].join("\x01");
    expect({ status: 0, stdout, stderr: warnings.map((text) => `${text}\n`).join("") }).toEqual(java(line, env));
  });
});

describe("the message and the status are those of java", () => {
  const lines = `-cp | -cp -ea Show | -m | -p | --module-path= Show | --add-opens | --add-modules= Show | --source | -d
    | --source 17 -jar show.jar | --source 17 -m a | -foo | --foo | -Xfoo | -eax | -Xint:a | -Xshare:foo | -Xverify:foo
    | -XX:+Foo | -XX:Foo=1 | -XX:+toString | -XX:UseG1GC | -XX:PrintCompilation | -XX:+MaxHeapSize
    | -XX:TieredStopAtLevel=x | -XX:TieredStopAtLevel=7 | -XX:MaxDirectMemorySize=x | -XX:VMOptionsFile=absent
    | -Xmx | -Xmx0 | -Xmx1.5g | -Xmx1gb | -Xmx512 | -Xms1q | -Xmn1q | -Xms1g -Xmx64m | -Xssx | -Xss2g
    | -XX:Flags=absent | -Xmaxjitcodesizex | -XX:MaxRAM=1 | -XX:MaxRAM=x | -XX:MaxRAMPercentage=101 | -XX:MinRAMPercentage=1e1 | -XX:+OnOutOfMemoryError
    | -XX:ReservedCodeCacheSize=x | -XX:ReservedCodeCacheSize=1m | -XX:ReservedCodeCacheSize=3g
    | -jar absent.jar | -jar empty.jar | -jar cut.jar | -jar bare.jar | -jar lib | -jar Show.class | @absent | @lib
    | -Xbootclasspath:x | -Xbootclasspath/p:x | --patch-module x | -Djava.ext.dirs=x | -Djava.endorsed.dirs=x`;
  test.each(lines.split(/\s+\|\s+/))("%s", (line) => expect(exitOf(line)).toEqual(java(line)));

  test.each([
    { JDK_JAVA_OPTIONS: "-jar" },
    { JDK_JAVA_OPTIONS: "@jar-option" },
    { JDK_JAVA_OPTIONS: "Show" },
    { JDK_JAVA_OPTIONS: '"-ea' },
    { JAVA_TOOL_OPTIONS: "'-ea" },
    { JAVA_TOOL_OPTIONS: "-cp lib" },
  ])("%j", (env) => expect(exitOf("Show", env)).toEqual(java("Show", env)));
});

describe("argument files", () => {
  test("are split as java splits them", () => {
    const piece = fc.constantFrom("a", "n", "é", "@", " ", "\t", "\n", "\r\n", '"', "'", "\\", " #");
    // Whatever the random lines leave open, the last one closes.
    const text = `Show ${fc.sample(piece, { seed: 3, numRuns: 4000 }).join("")}\nend\n`;
    writeFileSync("random", text);
    expect(splitArgumentFile(text).slice(1)).toEqual(java("@random").stdout.split("\x01")[0].split("\0"));
  });

  const text = '-Dx="café"\r\nShow';
  test.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16LE", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["UTF-16LE without a mark", Buffer.from(text, "utf16le")],
    ["UTF-8 but for a comment", Buffer.concat([Buffer.from("# é\n", "latin1"), Buffer.from(text)])],
  ])("may be %s", (_, bytes) => {
    writeFileSync("encoded", bytes);
    const { options, launch } = parse("@encoded");
    expect([options.properties.get("x"), launch.what]).toEqual(["café", "Show"]);
  });

  test("are refused in a legacy code page", () => {
    writeFileSync("legacy", Buffer.from(text, "latin1"));
    expect(exitOf("@legacy").stderr).toContain("save the file as UTF-8");
  });

  test("can be escaped or switched off", () => {
    expect(parse("@@options").launch.what).toBe("@options");
    expect(parse("--disable-@files @options").launch.what).toBe("@options");
  });
});

describe("options", () => {
  test.each([
    ["-Xmx64m -Xss2M", { maxHeapSize: 64 * MB, threadStackSize: 2 * MB }],
    ["-Xms8g -Xmx16G", { maxHeapSize: 3072 * MB }],
    ["-Xms2500m", { maxHeapSize: 2500 * MB }],
    ["-XX:MaxHeapSize=0x4000000 -XX:ThreadStackSize=512", { maxHeapSize: 64 * MB, threadStackSize: MB / 2 }],
    ["-zero -Xcomp -Xint", { engine: "portable", mode: "interpreted" }],
    ["-XX:TieredStopAtLevel=1 -XX:CompileThreshold=5", { stopAtLevel: 1, compileThreshold: 5 }],
    ["-XX:GCALotInterval=7 -XX:L1Registers=3", { collectEvery: 7, registerLimit: 3 }],
    ["-XX:+PrintStubCode -XX:-ShowCodeDetailsInExceptionMessages", { printStubCode: true, helpfulNullPointers: false }],
    ["-verbose -noverify --enable-preview", { verboseClass: true, verify: "none", enablePreview: true }],
    ["-Xlog:gc* -Xlog:class+load:file=log", { verboseGc: true, verboseClass: false }],
    ["-XX:+Foo -Xfoo -XX:+IgnoreUnrecognizedVMOptions -esa", { systemAssertions: true }],
    ["-XX:-BytecodeVerificationRemote -XX:-UseCompiler -Xrs", { verify: "none", mode: "interpreted" }],
    ["-XX:+BytecodeVerificationLocal -Xrs -XX:-ReduceSignalUsage", { verify: "all", reduceSignalUsage: false }],
    ["-XX:+UseG1GC -XX:G1HeapRegionSize=4m -XX:MaxRAMPercentage=75.0 -Xrs", { mode: "mixed" }],
  ])("%s", (line, expected) => expect(parse(`${line} Show`).options).toMatchObject(expected));

  test("every flag of HotSpot is accepted with its own value", () => {
    const unlocks = ["-XX:+UnlockDiagnosticVMOptions", "-XX:+UnlockExperimentalVMOptions"];
    const rows = java([...unlocks, "-XX:+PrintFlagsFinal", "-version"]).stdout.matchAll(
      /^ *(\w+) (\w+) += ([^\s{]*)/gm,
    );
    const flags = Array.from(rows, ([, type, name, value]) =>
      type === "bool" ? `-XX:${value === "true" ? "+" : "-"}${name}` : `-XX:${name}=${value}`,
    );
    expect(flags.length).toBeGreaterThan(800);
    expect(flags.filter((flag) => exitOf([...unlocks, flag, "Show"]) !== undefined)).toEqual([]);
  });

  const others = `-XX:+CreateMinidumpOnCrash -XX:DefaultMaxRAMFraction=2 -XX:SuspendRetryCount=1 -XX:SuspendRetryDelay=1
    -XX:+AssertOnSuspendWaitFailure -XX:-TraceSuspendWaitFailures -XX:StartFlightRecording -XX:FlightRecorderOptions:stackdepth=9
    -XX:StartFlightRecording:filename=x.jfr -Xbatch -Xcheck:jni -Xdebug -Xdiag -Xfuture -Xinternalversion -Xlog:help -Xlog:async
    -Xloggc:x -Xmaxf0.9 -Xmaxjitcodesize64m -Xmn8m -Xnoagent -Xprof -Xshare:dump -Xverify -XXaltjvm=server -checksource -cs
    -noasyncgc`;
  test.each(others.split(/\s+/))("%s is accepted", (option) => expect(exitOf([option, "Show"])?.status ?? 0).toBe(0));

  test("a file of flags yields to the command line", () => {
    writeFileSync("flags", "# a comment\n+DisableExplicitGC MaxHeapSize=64m\n+PrintCompilation");
    expect(parse("-XX:-PrintCompilation -XX:Flags=flags Show").options).toMatchObject({
      disableExplicitGc: true,
      maxHeapSize: 64 * MB,
      printCompilation: false,
    });
  });

  test("assertions keep their order", () => {
    expect(parse("-ea -da:a.b... -enableassertions:a.b.C Show").options.assertions).toEqual([
      { name: "", enabled: true },
      { name: "a.b...", enabled: false },
      { name: "a.b.C", enabled: true },
    ]);
  });

  test.each(["print,a.B::c", "print,a/B.c", "print a/B c", "Print,a.B::c"])("CompileCommand=%s", (command) => {
    const { options } = parse([`-XX:CompileCommand=${command}`, "Show"]);
    expect(options.compileCommands).toEqual([{ command: "print", pattern: "a.B::c" }]);
  });

  test.each(["-XX:CompileCommand=print", "-XX:CompileCommand=foo,A::b", "-Djdk.module.addmods.0=a"])(
    "%s is ignored with a warning",
    (option) => {
      const { options, warnings } = parse([option, "Show"]);
      expect(warnings.length).toBe(1);
      expect({ ...options, inputArguments: [] }).toEqual(parse("Show").options);
    },
  );

  test("module options become properties", () => {
    const line = `-p a --upgrade-module-path b --add-modules c --add-modules=d,e --limit-modules f --add-reads g=h
      --add-exports i/j=k --add-opens l/m=n --patch-module o=p -Xbootclasspath/a:q -Xbootclasspath/a:r -m s/t.U -v`;
    const { options, launch } = parse(line.split(/\s+/));
    expect(launch).toMatchObject({ mode: LaunchMode.Module, what: "s/t.U", args: ["-v"] });
    expect(Object.fromEntries(options.properties)).toEqual({
      "java.class.path": "",
      "sun.java.command": "s/t.U -v",
      "sun.java.launcher": "SUN_STANDARD",
      "jdk.module.path": "a",
      "jdk.module.upgrade.path": "b",
      "jdk.module.addmods.0": "c",
      "jdk.module.addmods.1": "d,e",
      "jdk.module.limitmods": "f",
      "jdk.module.addreads.0": "g=h",
      "jdk.module.addexports.0": "i/j=k",
      "jdk.module.addopens.0": "l/m=n",
      "jdk.module.patch.0": "o=p",
      "jdk.boot.class.path.append": `q${delimiter}r`,
      "jdk.module.main": "s",
    });
  });

  test("a wildcard gives the JARs in order", () => {
    expect(parse("-cp many/* Show").options.properties.get("java.class.path")).toBe(`many/A.JAR${delimiter}many/b.jar`);
  });

  test("what cannot be honoured is refused", () => {
    expect(exitOf("-javaagent:a.jar Show").stderr).toContain("does not support agents");
    expect(exitOf("-Xss1k Show").stdout).toContain("Specify at least 136k");
  });
});

describe("requests", () => {
  test.each([
    ["-version -foo", { kind: "version", stream: "stderr" }],
    ["-XshowSettings:vm --version", { kind: "version", stream: "stdout", settings: "-XshowSettings:vm" }],
    ["-XshowSettings", { kind: "settings", settings: "-XshowSettings" }],
    ["--list-modules -p lib", { kind: "list-modules" }],
    ["--show-resolved-modules -version", { kind: "version", showsModules: true }],
    ["-d java.sql", { kind: "describe-module", module: "java.sql" }],
    ["--validate-modules", { kind: "validate-modules" }],
    ["-showversion --dry-run -jar show.jar", { mode: LaunchMode.Jar, showVersion: "stderr", dryRun: true }],
    ["Absent.java", { mode: LaunchMode.Class, what: "Absent.java" }],
    ["--source=17 script a", { mode: LaunchMode.Source, args: ["script", "a"] }],
  ])("%s", (line, expected) => expect(parse(line).launch).toMatchObject(expected));

  test("the usage text needs no class library, and goes where java's goes", () => {
    const usage = expect.stringContaining("Usage: cortado");
    expect(exitOf("--help", { JAVA_HOME: "absent" })).toEqual({ status: 0, stdout: usage, stderr: "" });
    expect(exitOf("-help")).toEqual({ status: 0, stdout: "", stderr: usage });
    for (const line of ["", "-ea", "-jar"]) expect(exitOf(line)).toEqual({ status: 1, stdout: "", stderr: usage });
  });

  test("any command line gives a request or a message", () => {
    const words = "- -- -D -X -XX: + = : , @ -cp -jar -m --source -Xmx -Xss -Xlog 1 g * lib CompileCommand constructor";
    const argument = fc.array(fc.constantFrom(...split(words)), { maxLength: 4 }).map((parts) => parts.join(""));
    const isHandled = (args) => Boolean(exitOf(args)?.status !== undefined || parse(args).launch.kind);
    fc.assert(fc.property(fc.array(argument, { maxLength: 4 }), isHandled), { seed: 5, numRuns: 2000 });
  });
});
