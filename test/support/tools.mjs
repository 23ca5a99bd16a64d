// What tests need of the machine besides a JDK. `.ci/run` installs all of it.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { test } from "vitest";

/** The path of the first of these programs that is on the PATH. */
export const findProgram = (...names) =>
  names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name))).find(existsSync);

/**
 * Tells whether the machine has a program, or whatever else `isPresent` stands for: `test.runIf(has("perf"))(...)`.
 * A lack is reported on standard error, and under CI it fails. Call this while tests are declared, not inside one.
 */
export function has(tool, isPresent = findProgram(tool) !== undefined) {
  if (isPresent) return true;
  test(`the machine has ${tool}`, ({ skip, task }) => {
    const note = `${task.file.name} leaves out checks for want of ${tool}`;
    if (process.env.CI) throw new Error(`${note}, which is not allowed under CI`);
    process.stderr.write(`SKIPPED: ${note}\n`);
    skip(note);
  });
  return false;
}
