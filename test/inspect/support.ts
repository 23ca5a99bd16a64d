import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { compile, ROOT, readProgram } from "../support/programs.mjs";
import { CORTADO, execute } from "../support/run.mjs";

export const EXAMPLES = join(ROOT, "examples/inspecting");
export const known = readProgram(join(import.meta.dirname, "Known.java"));
known.libraries.push(join(import.meta.dirname, "known.c"));
export const examples = ["Locals", "Squares"].map((name) => readProgram(join(EXAMPLES, `${name}.java`)));
export const compileAll = () => compile([known, ...examples]);

/** The number of the line of Known.java that ends with this comment. */
export const lineOf = (word) =>
  readFileSync(known.file, "utf8")
    .split("\n")
    .findIndex((line) => line.endsWith(`// ${word}`)) + 1;

export const runInspector = (args) =>
  execute([process.execPath, join(dirname(CORTADO), "cortado-inspect.cjs"), ...args], 120);

export const inspectKnown = (part, ...args) =>
  runInspector([
    ...args,
    ...known.flags,
    ...["--source-path", import.meta.dirname, "-cp", `${known.folder}/classes`, "Known", part],
  ]);

const ONLY_KNOWN = "-XX:CompileCommand=compileonly,Known::*";
export const L1 = ["-Xcomp", ONLY_KNOWN, "-XX:TieredStopAtLevel=1"];
export const L2 = ["-Xcomp", ONLY_KNOWN, "-XX:L2Threshold=0", "-XX:+VerifyIR"];
