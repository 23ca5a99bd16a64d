// Builds the class libraries that the package carries for this machine into dist/, or into the folder given as the last argument.
import { rmSync } from "node:fs";
import { resolve, sep } from "node:path";
import { OWN_PLATFORM, planLibraries, reportingFailure } from "./libraries.mjs";
import { noLibraryMark } from "./shipping.mjs";

const args = process.argv.slice(2);

// npm runs `prepare` when it packs, when it installs from a git URL, and when a developer installs the checkout's own
// dependencies. Only the last can do without the library. In a clone that it has made itself, npm first does just that
// too, and then runs `prepare` again from the project that wants the package.
if (args[0] === "--prepare") {
  const isOwnInstall = (resolve(process.env.INIT_CWD ?? ".") + sep).startsWith(process.cwd() + sep);
  if (isOwnInstall && !["pack", "publish"].includes(process.env.npm_command)) process.exit(0);
  args.shift();
}

const [outdir = "dist"] = args;
reportingFailure(() => {
  planLibraries(OWN_PLATFORM, { isForPublishing: process.env.npm_command === "publish" })(outdir);
  rmSync(resolve(outdir, noLibraryMark), { force: true });
});
