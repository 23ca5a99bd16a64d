// Runs a compiled program on `java` and on Cortado, and says how the two differ.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { here } from "./hosts/here.mjs";
import { NO_ADDONS } from "./modes.mjs";
import { digest, ROOT } from "./programs.mjs";

export const CORTADO = path.resolve(process.env.CORTADO ?? path.join(ROOT, "dist/cortado.cjs"));
const ENVIRONMENT = { TZ: "UTC", LC_ALL: "C.UTF-8", CORTADO_COMPILER_FAULTS: "fatal" };
const SHOWN_DIFFERENCES = 8;

/** Runs a command in an empty folder of its own. `exit` is the status, a signal's name or "timeout". */
export async function execute(words, timeoutSeconds, host = here) {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "cortado-test-"));
  try {
    return await host.start(words, { cwd, env: ENVIRONMENT, timeoutSeconds });
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
}

function launchArguments(program) {
  if (program.compileError) throw new Error(`${program.name} does not compile:\n${program.compileError}`);
  const classes = program.host.path(path.join(program.folder, "classes"));
  return [...program.flags, "-cp", classes, program.mainClass, ...program.args];
}

async function runReference(program) {
  // Without the flag, HotSpot's optimizer drops the message and trace of an exception that is thrown often.
  const args = ["-XX:-OmitStackTraceInFastThrow", ...launchArguments(program)];
  const { host } = program;
  const java = host.java(program.release);
  const file = path.join(program.folder, `expected-${digest(java, program.flags, program.args)}.json`);
  if (fs.existsSync(file)) return JSON.parse(fs.readFileSync(file, "utf8"));
  const result = await execute([...java, ...args], program.timeoutSeconds, host);
  const failedSection = result.stdout.match(/^SECTION FAILED.*/m)?.[0];
  if (typeof result.exit !== "number" || result.stdout === "" || failedSection) {
    throw new Error(
      `${program.name} fails on java itself (${failedSection ?? `exit ${result.exit}`})\n${result.stderr}`,
    );
  }
  fs.writeFileSync(`${file}.${process.pid}`, JSON.stringify(result));
  fs.renameSync(`${file}.${process.pid}`, file);
  return result;
}

/** What the program prints and returns on `java`. */
export function expectedOf(program) {
  program.expected ??= runReference(program);
  return program.expected;
}

/** The lines that differ, compared section by section so that one which ends early does not shift the rest. */
function differingLines(expected, actual) {
  const sections = (text) => text.split(/^(?=== )/m).map((section) => section.split("\n"));
  const actualSections = sections(actual);
  const show = (line) => line?.slice(0, 400) ?? "(nothing)";
  const found = [];
  for (const [index, wanted] of sections(expected).entries()) {
    const got = actualSections[index] ?? [];
    const title = wanted[0].startsWith("== ") ? `section ${wanted[0].slice(3)}, ` : "";
    const lines = wanted.length === got.length ? Infinity : 1;
    const differing = Array.from({ length: Math.max(wanted.length, got.length) }, (_, line) => line)
      .filter((line) => wanted[line] !== got[line])
      .slice(0, lines);
    for (const line of differing) {
      found.push(`${title}line ${line + 1}\n  java:    ${show(wanted[line])}\n  cortado: ${show(got[line])}`);
    }
    if (got.length === 0) break;
  }
  if (found.length === 0) found.push(`extra output: ${show(actual.slice(expected.length))}`);
  const hidden = found.length - SHOWN_DIFFERENCES;
  return [...found.slice(0, SHOWN_DIFFERENCES), ...(hidden > 0 ? [`and ${hidden} more`] : [])];
}

/** The output, less the lines in which the host is known to differ from its oracle. */
function comparable(output, { unlikeOracle = [] }) {
  const kept = output.split(/^(?=== )/m).map((section) => {
    const lines = section.split("\n");
    return lines.filter((line) => !unlikeOracle.includes(`${lines[0].slice(3)}: ${line.split(":")[0]}`)).join("\n");
  });
  return kept.join("");
}

/** Runs the program on Cortado with `flags`. Gives "" if its output and exit status are `java`'s, or else a report. */
export async function difference(program, flags) {
  const expected = await expectedOf(program);
  const { host } = program;
  const isNodes = (flag) => flag === NO_ADDONS;
  const args = [
    ...flags.filter(isNodes),
    host.path(CORTADO),
    `--library=${host.library(program.release)}`,
    ...flags.filter((flag) => !isNodes(flag)),
    ...launchArguments(program),
  ];
  const actual = await execute([...host.node(), ...args], program.timeoutSeconds, host);
  const [wanted, got] = [expected, actual].map(({ stdout }) => comparable(stdout, host));
  const report = got === wanted ? [] : differingLines(wanted, got);
  if (actual.exit !== expected.exit) report.push(`exit\n  java:    ${expected.exit}\n  cortado: ${actual.exit}`);
  if (report.length === 0) return "";
  if (actual.stderr) report.push(`stderr\n${actual.stderr.trimEnd().split("\n", 20).join("\n").slice(0, 4000)}`);
  return [...report, `command\n  node ${args.join(" ")}`].join("\n");
}
