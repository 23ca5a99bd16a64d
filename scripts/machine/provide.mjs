// Runs a command with what it needs on its PATH: node scripts/machine/provide.mjs start|bench|test COMMAND...
import { spawnSync } from "node:child_process";
import { delimiter, join } from "node:path";
import { installedJdk, jdkHome, RELEASES } from "./jdks.mjs";
import { libraryJdk } from "./library-jdks.mjs";
import { folderOf, PROGRAMS } from "./programs.mjs";
import { Unavailable } from "./store.mjs";

/** The first release's tools go on the PATH. `npm start` needs only a class library, so its JDK need not run here. */
const NEEDS = {
  start: () => ({ releases: [[17, 25, 21].find(installedJdk) ?? 17], programs: [], homeOf: libraryJdk }),
  bench: () => ({ releases: [17], programs: [] }),
  test: () => ({ releases: RELEASES, programs: PROGRAMS }),
};

const [purpose, command, ...args] = process.argv.slice(2);
const { releases, programs, homeOf = jdkHome } = NEEDS[purpose]();
const problems = [];
let canRun = true;

function attempt(provide, isOptional = false) {
  try {
    return provide();
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    problems.push(`  ${error.message}${isOptional ? " Until then, the tests that need it are left out." : ""}`);
    canRun &&= isOptional;
    return undefined;
  }
}

const [home] = releases.map((release) => attempt(() => homeOf(release)));
const folders = programs.map((program) => attempt(() => folderOf(program), program.isOptional));
if (problems.length > 0)
  console.error(`This machine lacks something that \`npm run ${purpose}\` needs:\n${problems.join("\n")}`);
if (!canRun) process.exit(1);

process.env.PATH = [join(home, "bin"), process.env.PATH, ...folders].filter(Boolean).join(delimiter);
process.env.JAVA_HOME = home;
const { status, error } = spawnSync(command === "node" ? process.execPath : command, args, { stdio: "inherit" });
if (error) throw error;
process.exit(status ?? 1);
