import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { windows } from "../support/hosts/windows.mjs";

test("Windows's reactor serves a sleep and the event loop, with any number of handles, also in a worker", async () => {
  const outfile = join(import.meta.dirname, "../../build/hosts/reactor-trial.cjs");
  const entryPoints = [join(import.meta.dirname, "reactor-trial.mjs")];
  buildSync({ entryPoints, outfile, bundle: true, platform: "node", packages: "external" });
  const words = [...windows.node(), windows.path(outfile)];
  const { exit, stdout, stderr } = await windows.start(words, { cwd: import.meta.dirname, timeoutSeconds: 40 });
  const report = `${JSON.stringify({ 0: [0, 0], 200: [200, 200], looks: 20 })}\n`;
  expect({ exit, stdout, stderr }).toEqual({ exit: 0, stdout: report.repeat(2), stderr: "" });
}, 120_000);
