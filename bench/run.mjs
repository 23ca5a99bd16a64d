// The benchmark: Cortado's times as ratios to HotSpot's, taken in the same run. See README.md in this folder.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { RELEASES } from "../scripts/machine/jdks.mjs";
import { API_CALLS, measureApiCall } from "./api.mjs";
import { APPLICATIONS, CORE_APPLICATIONS, compareReleases, measureApplication } from "./applications.mjs";
import { FOREIGN_KERNELS, JNI_KERNELS, measureCalls } from "./jni.mjs";
import { KERNELS, measureKernel, measureStartMemory, measureStartTime } from "./kernels.mjs";
import { chooseRelease } from "./process.mjs";
import { measureVirtualThreads, PARKED, SWITCH_KERNELS } from "./virtual.mjs";

const CORTADO = path.resolve(process.env.CORTADO ?? fileURLToPath(new URL("../dist/cortado.cjs", import.meta.url)));
const FIRST_TIER = ["-XX:TieredStopAtLevel=1"];

const kernelSection = (cortado, java, target) => ({
  title: "kernels at peak, ms per iteration",
  cortado,
  java,
  rows: KERNELS,
  measure: measureKernel,
  means: [{ label: "geometric mean", rows: KERNELS, target }],
});

/** A section that has `releases` runs only on those, and on the last of them unless `--java` names another. */
const SECTIONS = {
  hello: {
    title: "Hello World, whole process",
    cortado: [],
    java: [],
    rows: ["time-ms", "memory-MB"],
    limits: { "memory-MB": 150 },
    measure: (row, ...rest) => (row === "time-ms" ? measureStartTime : measureStartMemory)(...rest),
    means: [{ label: "time", rows: ["time-ms"], target: 1.5 }],
  },
  int: kernelSection(["-Xint"], ["-Xint"], 1),
  l1: kernelSection(FIRST_TIER, FIRST_TIER, 2.5),
  default: kernelSection([], [], 1.4),
  "default-c1": kernelSection([], FIRST_TIER, 1),
  zero: kernelSection(["-zero"], ["-Xint"], 3),
  jni: {
    title: "calls between Java and C at peak, ns each",
    cortado: [],
    java: [],
    rows: JNI_KERNELS,
    measure: measureCalls("Natives"),
    means: [{ label: "the empty call", rows: ["EmptyCall"], target: 2 }],
  },
  foreign: {
    title: "calls and accesses through the foreign API at peak, ns each",
    cortado: [],
    java: [],
    releases: [25],
    rows: FOREIGN_KERNELS,
    measure: measureCalls("Foreign"),
    means: [{ label: "the empty downcall", rows: ["Downcall"], target: 2 }],
  },
  api: {
    title: "warm calls between JavaScript and Java, ns each",
    cortado: [],
    java: [],
    yardstick: { name: "a frame-manager round trip", column: "trip" },
    rows: API_CALLS,
    measure: measureApiCall,
    means: [{ label: "the static call", rows: ["StaticCall"], target: 10 }],
  },
  virtual: {
    title: "virtual threads: ns for each park and resume, and peak resident MB with 100,000 parked",
    cortado: [],
    java: [],
    releases: [21, 25],
    rows: [...SWITCH_KERNELS, PARKED],
    measure: measureVirtualThreads,
    means: [
      { label: "park and resume", rows: SWITCH_KERNELS, target: 3 },
      { label: "memory", rows: [PARKED], target: 2 },
    ],
  },
  apps: {
    title: "applications, whole process, ms",
    cortado: [],
    java: [],
    rows: APPLICATIONS,
    measure: measureApplication("milliseconds"),
    means: [
      { label: "mean of the core six", rows: CORE_APPLICATIONS, target: 2.5 },
      { label: "mean of all", rows: APPLICATIONS, target: 1.3 },
    ],
  },
  releases: {
    title: "applications, whole process, as ratios to each release's HotSpot",
    cortado: [],
    java: [],
    releases: [21, 25],
    yardstick: { name: "itself on Java 17", column: "on 17" },
    rows: APPLICATIONS,
    measure: compareReleases(17),
    means: [{ label: "mean of all", rows: APPLICATIONS, target: 1.1 }],
  },
  memory: {
    title: "applications, peak resident memory, MB",
    cortado: [],
    java: [],
    rows: APPLICATIONS,
    measure: measureApplication("megabytes"),
    means: [{ label: "mean of all", rows: APPLICATIONS, target: 2 }],
  },
};

const USAGE = `usage: npm run bench -- [section...] [options]
  sections          ${Object.keys(SECTIONS).join(", ")} (default: all)
  --only a,b        only these kernels or applications; "core" is ${CORE_APPLICATIONS}
  --java N          the release of the library and of HotSpot: ${RELEASES.join(", ")} (default ${RELEASES[0]})
  --flags '...'     more flags for Cortado
  --runs N          take the best of N processes (default 1)
  --warmup MS       a kernel's warm-up (default 1000)
  --measure MS      how long a kernel is measured (default 600)
  --timeout S       the limit for one process (default 600)
  --json FILE       also write the results there
kernels: ${KERNELS.join(", ")}
applications: ${APPLICATIONS.join(", ")}`;

function refuse(problem) {
  console.error(`${problem}\n${USAGE}`);
  process.exit(2);
}

// Not util.parseArgs, which refuses a value that starts with a dash, as every VM flag does.
function parseOptions(args) {
  const options = {
    only: "",
    flags: "",
    json: "",
    java: RELEASES[0],
    runs: 1,
    warmup: 1000,
    measure: 600,
    timeout: 600,
  };
  const sections = [];
  while (args.length > 0) {
    const arg = args.shift();
    const key = arg.slice(2);
    if (arg === "--help") {
      console.log(USAGE);
      process.exit(0);
    } else if (Object.hasOwn(SECTIONS, arg)) {
      sections.push(arg);
    } else if (arg.startsWith("--") && Object.hasOwn(options, key)) {
      const value = args.shift() ?? refuse(`${arg} needs a value`);
      const numeric = typeof options[key] === "number";
      if (numeric && !/^[1-9]\d*$/.test(value)) refuse(`${arg} takes a positive whole number`);
      options[key] = numeric ? Number(value) : value;
    } else {
      refuse(`unknown section or option ${arg}`);
    }
  }
  if (!RELEASES.includes(options.java)) refuse(`--java takes one of ${RELEASES.join(", ")}`);
  return { ...options, sections: sections.length > 0 ? sections : Object.keys(SECTIONS) };
}

/** The rows that `--only` chooses, among those of the chosen sections. */
function chosenRows({ only, sections }) {
  const rows = sections.flatMap((name) => SECTIONS[name].rows);
  if (!only) return rows;
  const find = (name) => rows.find((row) => row.toLowerCase() === name.toLowerCase());
  const names = only.split(",").flatMap((name) => (name === "core" ? CORE_APPLICATIONS : [name]));
  return names.map((name) => find(name) ?? refuse(`nothing named ${name} is in ${sections.join(", ")}`));
}

const figure = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));
const verdict = (value, limit, unit) => `target ${limit}${unit}: ${value <= limit ? "met" : "MISSED"}`;
const printRow = (label, columns, note = "") =>
  console.log(`  ${label.padEnd(22)}${columns.map((column) => column.padStart(10)).join("")}  ${note}`.trimEnd());

/** A mean that leaves out some of its rows says so, and is not held against the target. */
function printMean({ label, rows, target }, results) {
  const ratios = rows.map((row) => results[row]?.ratio).filter(Boolean);
  if (ratios.length === 0) return undefined;
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  const whole = ratios.length === rows.length;
  const note = whole ? target && verdict(mean, target, "x") : `over ${ratios.length} of ${rows.length}`;
  printRow(label, ["", "", `${mean.toFixed(2)}x`], note);
  return { label, mean, whole, target };
}

async function runSection(name, rows, given) {
  const section = SECTIONS[name];
  const { releases = RELEASES } = section;
  const release = releases.includes(given.java) ? given.java : releases.at(-1);
  const options = { ...given, java: release, scratch: path.join(given.scratch, `${release}`) };
  fs.mkdirSync(options.scratch, { recursive: true });
  chooseRelease(release);
  const flags = [...section.cortado, ...options.flags.split(/\s+/).filter(Boolean)];
  const java = { name: "java", command: ["java", ...section.java] };
  const cortado = { name: "cortado", command: [process.execPath, CORTADO, ...flags] };
  const yardstick = section.yardstick ?? { name: java.command.join(" "), column: "java" };
  console.log(
    `\n${name}, Java ${release}: ${section.title}; ${["cortado", ...flags].join(" ")} against ${yardstick.name}`,
  );
  printRow("", [yardstick.column, "cortado", "ratio"]);
  const results = {};
  for (const row of rows) {
    try {
      const result = await section.measure(row, java, cortado, options);
      const ratio = result.cortado / result.java;
      const limit = section.limits?.[row];
      results[row] = { ...result, ratio };
      printRow(
        row,
        [figure(result.java), figure(result.cortado), `${ratio.toFixed(2)}x`],
        limit && verdict(result.cortado, limit, ""),
      );
    } catch (error) {
      results[row] = { error: error.message };
      printRow(row, [], `FAILED: ${error.message}`);
      process.exitCode = 1;
    }
  }
  return { release, results, means: section.means.map((mean) => printMean(mean, results)).filter(Boolean) };
}

const options = parseOptions(process.argv.slice(2));
const chosen = chosenRows(options);
if (!fs.existsSync(CORTADO)) refuse(`${CORTADO} does not exist: run npm run build`);
options.scratch = fs.mkdtempSync(path.join(os.tmpdir(), "cortado-bench-"));
process.on("exit", () => fs.rmSync(options.scratch, { recursive: true, force: true }));
process.on("SIGINT", () => process.exit(130));

const machine = `${os.cpus()[0]?.model ?? os.arch()}, ${os.availableParallelism()} cores, Node ${process.versions.node}`;
console.log(`${machine}. A ratio is Cortado's figure over HotSpot's: lower is better.`);
const sections = {};
for (const name of options.sections) {
  const rows = SECTIONS[name].rows.filter((row) => chosen.includes(row));
  if (rows.length > 0) sections[name] = await runSection(name, rows, options);
}
if (options.json) fs.writeFileSync(options.json, `${JSON.stringify({ machine, sections }, null, 2)}\n`);
