import { spawnSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";

test("the published declarations fit the API's uses and the example", () => {
  const tsc = path.join(import.meta.dirname, "../../node_modules/typescript/bin/tsc");
  const project = path.join(import.meta.dirname, "types");
  const { stdout, status } = spawnSync(process.execPath, [tsc, "--project", project], { encoding: "utf8" });
  expect([stdout, status]).toEqual(["", 0]);
});
