// Checks the profiles against the library's Windows builds, in both directions. It only reads them, and needs no Wine.
import { describe, expect, test } from "vitest";
import { WINDOWS_RELEASES, windowsJdk } from "../../scripts/machine/wine.mjs";
import { checkProfile } from "../support/lists/declarations.mjs";
import { surveyNatives } from "../support/lists/natives.mjs";

const ABSENT = {
  "nothing calls them on Windows": /\/UnixSystem\.|\/SCDynamicStoreConfig\./,
  "only the management agent calls them, and the VM starts no agent": /^jdk\/internal\/agent\/FileSystemImpl\./,
};

describe.each(WINDOWS_RELEASES)("Java %i for Windows", (release) => {
  checkProfile("windows", windowsJdk, release);

  test("has a function for each native method of its headless modules, or a reason to have none", () => {
    const { found, unexplained } = surveyNatives(windowsJdk(release), ABSENT, ["jdk.internal.le"]);
    expect(found).toBeGreaterThan(600);
    expect(unexplained).toEqual([]);
  });
});
