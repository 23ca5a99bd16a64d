// What tests need of the machine besides a JDK. `npm test` fetches what it can of it: see scripts/machine/.
import { test } from "vitest";
import { findProgram } from "../../scripts/machine/store.mjs";

export { findProgram };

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
