// Finds the Java test programs, reads their headers and compiles them. test/programs/README.md describes the header.
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { jdkHome, RELEASES } from "../../scripts/machine/jdks.mjs";
import { lendAsm } from "./asm.mjs";
import { here } from "./hosts/here.mjs";
import { buildLibraries } from "./libraries.mjs";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const PROGRAMS = path.join(ROOT, "test/programs");
const LIBRARY = path.join(ROOT, "test/support/java");
const CACHE = path.join(ROOT, "build/programs");

// Plain concatenation keeps java.lang.invoke out of the programs that are not about it.
const JAVAC_FLAGS = ["-g", "-encoding", "UTF-8", "-proc:none", "-nowarn", "-XDstringConcat=inline"];

export const words = (text = "") => text.split(/\s+/).filter(Boolean);
export const digest = (...parts) => createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 16);

const read = (file) => fs.readFileSync(file, "utf8");
const hasMain = (file) => /^\s*(public static|static public) void main\(/m.test(read(file));
const javaFiles = (folder, recursive) =>
  fs
    .readdirSync(folder, { recursive })
    .filter((name) => name.endsWith(".java"))
    .sort()
    .map((name) => path.join(folder, name));

/** Describes the program whose main class is in `file`. */
export function readProgram(file, name = path.basename(file, ".java")) {
  const source = read(file);
  const directives = [...source.matchAll(/^\/\/ ([a-z-]+): (.*)$/gm)];
  const header = (key) => directives.filter((match) => match[1] === key).flatMap((match) => words(match[2]));
  const packageName = source.match(/^package ([\w.]+);/m)?.[1];
  const releases = header("java").length > 0 ? header("java").map(Number) : RELEASES;
  return {
    name,
    file,
    mainClass: (packageName ? `${packageName}.` : "") + path.basename(file, ".java"),
    releases,
    release: releases[0],
    host: here,
    ownHosts: header("hosts"),
    skippedHosts: header("not-on"),
    flags: header("flags"),
    javacFlags: header("javac"),
    args: header("args"),
    libraries: header("libraries").map((name) => path.join(path.dirname(file), name)),
    extraModes: header("also"),
    isCostly: header("routine")[0] === "default",
    skippedModes: header("skip"),
    gcInterval: Number(header("gc-interval")[0] ?? 1),
    timeoutSeconds: Number(header("timeout")[0] ?? 120),
  };
}

/** The same program, as that release's `javac` compiles it and its library runs it. */
export const onRelease = (program, release) => ({ ...program, flags: [...program.flags], release });

export const onHost = (program, host) => ({ ...program, flags: [...program.flags], host });

/** Whether a program applies to its host. */
const suitsHost = ({ host, release, ownHosts, skippedHosts }) =>
  host.releases.includes(release) &&
  (ownHosts.length === 0 || ownHosts.includes(host.name)) &&
  !skippedHosts.includes(host.name);

export const javaOf = (release) => path.join(jdkHome(release), "bin/java");

/** Each file with a `main` method below test/programs that applies to the host, named like `bytecode/Integers`. */
export function findPrograms(host = here) {
  return javaFiles(PROGRAMS, true)
    .filter(hasMain)
    .map((file) => readProgram(file, path.relative(PROGRAMS, file).slice(0, -".java".length).replaceAll(path.sep, "/")))
    .map((program) => onHost(program, host))
    .filter(suitsHost);
}

function javacArguments(program, output) {
  const exports = program.flags.filter((flag) => flag.startsWith("--add-exports="));
  const preview = program.flags.includes("--enable-preview") ? ["--enable-preview", `--source=${program.release}`] : [];
  const sourcePath = [path.dirname(program.file), LIBRARY].join(path.delimiter);
  const places = ["-sourcepath", sourcePath, "-cp", output, "-d", output];
  return [...JAVAC_FLAGS, ...exports, ...preview, ...program.javacFlags, ...places, program.file];
}

/** The program's folder in the cache. Its name depends on every source that the program can see. */
function cacheFolder(program, jdkVersion) {
  const helpers = javaFiles(path.dirname(program.file), false).filter((file) => !hasMain(file));
  const sources = [program.file, ...helpers, ...javaFiles(LIBRARY, true)].map(read);
  return path.join(CACHE, `${program.mainClass}-${digest(jdkVersion, JAVAC_FLAGS, sources)}`);
}

/** Compiles those of the programs that are not cached, and gives each a `folder` or a `compileError`. */
export function compile(programs) {
  for (const release of new Set(programs.map((program) => program.release))) {
    const chosen = programs.filter((program) => program.release === release);
    compileWith(javaOf(release), chosen);
  }
}

function compileWith(java, programs) {
  const { stderr: jdkVersion, error } = spawnSync(java, ["-version"], { encoding: "utf8" });
  if (error) throw new Error(`The tests compare with ${java}, which did not start: ${error.message}`);
  fs.mkdirSync(CACHE, { recursive: true });
  const jobs = [];
  for (const program of programs) {
    if (program.libraries.length > 0) {
      const folder = buildLibraries(program.libraries, CACHE, program.release, program.host.name === "windows");
      program.flags.push(`-Djava.library.path=${program.host.path(folder)}`);
    }
    lendAsm(program, CACHE);
    program.folder = cacheFolder(program, jdkVersion);
    if (fs.existsSync(program.folder)) continue;
    const draft = fs.mkdtempSync(path.join(CACHE, "draft-"));
    fs.writeFileSync(path.join(draft, "javac.args"), javacArguments(program, path.join(draft, "classes")).join("\n"));
    if (program.borrowedClasses) fs.cpSync(program.borrowedClasses, path.join(draft, "classes"), { recursive: true });
    jobs.push({ program, draft });
  }
  if (jobs.length === 0) return;

  const driver = path.join(ROOT, "test/support/CompileEach.java");
  execFileSync(java, ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", driver, ...jobs.map((job) => job.draft)]);
  for (const { program, draft } of jobs) {
    const errors = path.join(draft, "javac.errors");
    if (fs.existsSync(errors)) program.compileError = read(errors);
    else if (!fs.existsSync(program.folder)) fs.renameSync(draft, program.folder);
    fs.rmSync(draft, { recursive: true, force: true });
  }
}
