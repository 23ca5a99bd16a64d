import { beforeAll, describe, expect, test } from "vitest";
import { MODES } from "./modes.mjs";
import { compile } from "./programs.mjs";
import { difference } from "./run.mjs";

/** Declares a Vitest test for each program in each of the modes that `modesOf` gives it. */
export function compareWithJava(programs, modesOf) {
  beforeAll(() => compile(programs));
  for (const program of programs) {
    describe.concurrent(`${program.name} on Java ${program.release}`, () => {
      test.each(modesOf(program))("behaves as on java in mode %s", async (mode) => {
        const report = await difference(program, MODES[mode](program));
        if (report) expect.fail(report);
      });
    });
  }
}
