import { beforeAll, describe, expect, test } from "vitest";
import { MODES, modesOf } from "./support/modes.mjs";
import { compile, findPrograms } from "./support/programs.mjs";
import { difference } from "./support/run.mjs";

const programs = findPrograms();
beforeAll(() => compile(programs));

for (const program of programs) {
  describe.concurrent(program.name, () => {
    test.each(modesOf(program))("behaves as on java in mode %s", async (mode) => {
      const report = await difference(program, MODES[mode](program));
      if (report) expect.fail(report);
    });
  });
}
