// Runs test programs on Cortado and on `java`, without Vitest, and shows the first lines that differ.
import { resolve } from "node:path";
import { HOSTS } from "./hosts/index.mjs";
import { MODES, modesOf } from "./modes.mjs";
import { compile, findPrograms, onHost, onRelease, readProgram, words } from "./programs.mjs";
import { difference, expectedOf } from "./run.mjs";

const USAGE = `usage: node test/support/compare.mjs [options] [name...]
  name             part of a program's name (jit/, Integers), or the path of any .java file; default: all
  --flags '...'    flags for Cortado
  --mode a,b       ${Object.keys(MODES).join(", ")}, or all
  --java 17,25     the releases to run on; default: each program's first
  --host name      ${Object.keys(HOSTS).join(", ")}
  --section a,b    run only these sections
  --verbose        print each value that goes into a checksum, to find the one that differs
  --timeout S      seconds allowed for each run
  --expected       print java's output, and do not run Cortado
The environment variable CORTADO names the build to test (default dist/cortado.cjs).`;

function refuse(problem) {
  console.error(`${problem}\n${USAGE}`);
  process.exit(2);
}

// Not util.parseArgs, which refuses a value that starts with a dash, as every VM flag does.
const options = {
  flags: "",
  mode: "default",
  java: "",
  host: "here",
  section: "",
  timeout: "",
  verbose: false,
  expected: false,
};
const names = [];
for (const args = process.argv.slice(2); args.length > 0; ) {
  const arg = args.shift();
  const key = arg.slice(2);
  if (!arg.startsWith("-")) names.push(arg);
  else if (!Object.hasOwn(options, key)) refuse(`unknown option ${arg}`);
  else options[key] = typeof options[key] === "boolean" || (args.shift() ?? refuse(`${arg} needs a value`));
}
const modes = options.mode === "all" ? Object.keys(MODES) : options.mode.split(",");
for (const mode of modes) if (!Object.hasOwn(MODES, mode)) refuse(`unknown mode ${mode}`);

const host = HOSTS[options.host] ?? refuse(`unknown host ${options.host}`);
const all = findPrograms(host);
function select(name) {
  if (name.endsWith(".java")) return [onHost(readProgram(resolve(name)), host)];
  const matches = all.filter((program) => program.name.toLowerCase().includes(name.toLowerCase()));
  return matches.length > 0 ? matches : refuse(`no program is named like ${name}`);
}
const releases = options.java
  .split(",")
  .map(Number)
  .filter((release) => host.releases.includes(release));
const programs = (names.length > 0 ? [...new Set(names.flatMap(select))] : all).flatMap((program) =>
  options.java === ""
    ? [program]
    : program.releases.filter((release) => releases.includes(release)).map((release) => onRelease(program, release)),
);
compile(programs);

let failures = 0;
for (const program of programs) {
  if (options.verbose) program.flags.push("-Dcheck.verbose=true");
  if (options.section) program.args = options.section.split(",");
  if (options.timeout) program.timeoutSeconds = Number(options.timeout);
  try {
    if (options.expected) {
      console.log(`# ${program.name}\n${(await expectedOf(program)).stdout}`);
      continue;
    }
    for (const mode of modesOf(program).filter((applicable) => modes.includes(applicable))) {
      const start = performance.now();
      const report = await difference(program, [...MODES[mode](program), ...words(options.flags)]);
      const seconds = ((performance.now() - start) / 1000).toFixed(1);
      console.log(`${report ? "DIFFERS" : "same   "} ${program.name} (${mode}, Java ${program.release}) ${seconds} s`);
      if (report) console.log(report.replace(/^/gm, "    "));
      if (report) failures++;
    }
  } catch (error) {
    console.log(`ERROR   ${error.message}`);
    failures++;
  }
}
process.exitCode = failures > 0 ? 1 : 0;
