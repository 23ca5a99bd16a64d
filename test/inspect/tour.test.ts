// Runs each command in docs/inspecting.md. Addresses and column widths may differ, and `...` stands for anything.
import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { ROOT, words } from "../support/programs.mjs";
import { compileAll, EXAMPLES, examples, known, runInspector } from "./support.ts";

beforeAll(compileAll);

const tour = readFileSync(join(ROOT, "docs/inspecting.md"), "utf8");
const sessions = Array.from(tour.matchAll(/^```console\n\$ cortado-inspect (.*)\n([^`]*)```/gm), (match) =>
  match.slice(1),
);
const normalized = (text) => text.replace(/\b[0-9a-f]{8,}\b/g, "<hex>").replace(/ +/g, " ");

test("the tour has commands", () => expect(sessions.length).toBe(tour.split("```console").length - 1));

test.each(sessions)("cortado-inspect %s", async (command, shown) => {
  const classes = [known, ...examples].map(({ folder }) => `${folder}/classes`).join(delimiter);
  const args = words(command.replaceAll("'", "")).map((word) => (word === "classes" ? classes : word));
  const { stdout, stderr } = await runInspector(["--source-path", EXAMPLES, ...known.flags, ...args]);
  let rest = normalized(stdout);
  for (const piece of normalized(shown).split(/^\.\.\.\n|\.\.\./m)) {
    expect(rest, stderr).toContain(piece);
    rest = rest.slice(rest.indexOf(piece) + piece.length);
  }
});
