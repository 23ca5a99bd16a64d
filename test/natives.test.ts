// Goes through the native methods of each release's build for Unix.
import { expect, test } from "vitest";
import { jdkHome, RELEASES } from "../scripts/machine/jdks.mjs";
import { surveyNatives } from "./support/lists/natives.mjs";

const ABSENT = { "nothing calls them on Linux": /Net\.discardOOB|\/NTSystem\.|^sun\/security\/krb5\// };

test.each(RELEASES)(
  "each native method of Java %i's headless modules has a function, or a reason to have none",
  (release) => {
    const { found, unexplained } = surveyNatives(jdkHome(release), ABSENT);
    expect(found).toBeGreaterThan(600);
    expect(unexplained).toEqual([]);
  },
);
