// Runs the real programs of bench/apps on two VMs. A time counts only if both give the same output, byte for byte.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { CACHE, fetchPackage, glob, isFolder } from "./packages.mjs";
import { chooseRelease, timed, tool } from "./process.mjs";

const APPS = fileURLToPath(new URL("apps", import.meta.url));

export const APPLICATIONS = fs.readdirSync(APPS).sort();
/** The applications whose mean has a target. */
export const CORE_APPLICATIONS = ["antlr", "jar", "javac", "javap", "rhino", "saxon"];

/** Fetches, generates and compiles what an application needs, and fills in its placeholders. */
function prepare(name, scratch) {
  const app = path.join(APPS, name);
  const spec = JSON.parse(fs.readFileSync(path.join(app, "app.json"), "utf8"));
  const { classpath = [], librarypath = [], sources = [], outputs = [] } = spec;
  for (const registry of ["debian", "npm"]) for (const wanted of spec[registry] ?? []) fetchPackage(registry, wanted);
  const [gen, classes, out] = ["gen", "classes", "out"].map((folder) => path.join(scratch, name, folder));
  for (const folder of [gen, classes]) fs.mkdirSync(folder, { recursive: true });
  const join = (patterns, ...more) => [...new Set(patterns.flatMap(glob)), ...more].join(path.delimiter);
  const values = {
    app,
    gen,
    out,
    cache: CACHE,
    classpath: sources.length > 0 ? join(classpath, classes) : join(classpath),
    librarypath: join(librarypath),
  };
  const fill = (text) => text.replace(/\{(\w+)\}/g, (whole, key) => values[key] ?? whole);
  if (spec.generate) tool(gen, process.execPath, path.join(app, spec.generate));
  if (sources.length > 0) tool(app, "javac", "-proc:none", "-cp", values.classpath, "-d", classes, ...sources);
  const stdin = spec.stdin ? fs.readFileSync(path.resolve(app, fill(spec.stdin))) : "";
  return { args: spec.args.map(fill), stdin, outputs, out };
}

/** The names and bytes of a file, or of all files below a folder. */
function readFiles(root, name) {
  const file = path.join(root, name);
  if (isFolder(file)) return fs.readdirSync(file).flatMap((child) => readFiles(root, `${name}/${child}`));
  return fs.existsSync(file) ? [[name, fs.readFileSync(file)]] : [];
}

/** Both VMs run in the same emptied folder, so its path may appear in the output. */
async function runOnce(vm, job, limits) {
  fs.rmSync(job.out, { recursive: true, force: true });
  fs.mkdirSync(job.out);
  const { seconds, megabytes, stdout } = await timed(vm, job.args, { cwd: job.out, stdin: job.stdin, ...limits });
  const outputs = new Map([["stdout", stdout]]);
  for (const name of job.outputs) {
    const files = readFiles(job.out, name);
    if (files.length === 0) throw new Error(`${vm.name} did not write ${name}`);
    for (const [file, bytes] of files) outputs.set(file, bytes);
  }
  if ([...outputs.values()].every((bytes) => bytes.length === 0)) throw new Error(`${vm.name} produced nothing`);
  return { milliseconds: seconds * 1000, megabytes, outputs };
}

function requireSame(expected, actual) {
  for (const name of new Set([...expected.keys(), ...actual.keys()])) {
    const [wanted, got] = [expected.get(name), actual.get(name)];
    if (!wanted || !got) throw new Error(`${name} is ${got ? "unexpected" : "missing"}`);
    if (wanted.equals(got)) continue;
    let at = 0;
    while (wanted[at] === got[at]) at++;
    const show = (bytes) => JSON.stringify(bytes.toString("utf8", Math.max(0, at - 20), at + 40));
    throw new Error(`${name} differs at byte ${at}: expected ${show(wanted)}, got ${show(got)}`);
  }
}

/** The best `milliseconds` or `megabytes` of the whole process. Every run must match. */
export const measureApplication =
  (quantity) =>
  async (name, java, cortado, { scratch, runs, timeout }) => {
    const job = prepare(name, scratch);
    const limits = { timeout, watchesMemory: quantity === "megabytes" };
    const best = { java: Infinity, cortado: Infinity };
    for (let run = 0; run < runs; run++) {
      const expected = await runOnce(java, job, limits);
      const actual = await runOnce(cortado, job, limits);
      requireSame(expected.outputs, actual.outputs);
      best.java = Math.min(best.java, expected[quantity]);
      best.cortado = Math.min(best.cortado, actual[quantity]);
    }
    return best;
  };

/** Cortado's time over HotSpot's on the chosen release, with the same ratio on `base` in the place of HotSpot's figure. */
export const compareReleases = (base) => async (name, java, cortado, options) => {
  const ratioOn = async (release) => {
    chooseRelease(release);
    const scratch = path.join(options.scratch, `on-${release}`);
    const best = await measureApplication("milliseconds")(name, java, cortado, { ...options, scratch });
    return best.cortado / best.java;
  };
  return { java: await ratioOn(base), cortado: await ratioOn(options.java) };
};
