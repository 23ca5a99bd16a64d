// The long run: compares Cortado with `java` on generated programs. The source of each one that differs is kept.
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { MODES } from "../support/modes.mjs";
import { compile } from "../support/programs.mjs";
import { difference } from "../support/run.mjs";
import { randomProgram } from "./generate.mjs";

const BATCH = 10;

function refuse(problem) {
  console.error(`${problem}\nusage: node test/random/run.mjs [--seeds 1-100] [--mode ${Object.keys(MODES)}]`);
  process.exit(2);
}

function parseOptions() {
  const options = {
    seeds: { type: "string", default: "1-100" },
    mode: { type: "string", default: `${Object.keys(MODES)}` },
  };
  try {
    return parseArgs({ options }).values;
  } catch (error) {
    return refuse(error.message);
  }
}

const options = parseOptions();
const [, first, last = first] = options.seeds.match(/^(\d+)(?:-(\d+))?$/) ?? refuse("--seeds takes N or N-M");
const seeds = Array.from({ length: last - first + 1 }, (_, index) => Number(first) + index);
const modes = options.mode.split(",");
if (seeds.length === 0) refuse("the range of seeds is empty");
for (const mode of modes) if (!Object.hasOwn(MODES, mode)) refuse(`unknown mode ${mode}`);

let failures = 0;
for (let start = 0; start < seeds.length; start += BATCH) {
  const programs = seeds.slice(start, start + BATCH).map(randomProgram);
  compile(programs);
  for (const program of programs) {
    const reports = [];
    for (const mode of modes) {
      const report = await difference(program, MODES[mode](program)).catch((error) => error.message);
      if (report) reports.push({ mode, report });
    }
    if (reports.length === 0) {
      console.log(`same    ${program.name}`);
      for (const folder of [program.folder, path.dirname(program.file)]) fs.rmSync(folder, { recursive: true });
      continue;
    }
    failures++;
    console.log(`DIFFERS ${program.file} in ${reports.map(({ mode }) => mode).join(", ")}`);
    console.log(reports[0].report.replace(/^/gm, "    "));
  }
}
console.log(`${seeds.length - failures} of ${seeds.length} programs behave as on java in ${modes.join(", ")}`);
process.exitCode = failures > 0 ? 1 : 0;
