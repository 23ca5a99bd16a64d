// Builds the class libraries that the package carries into dist/, or into the folder given as the last argument.
import { rmSync } from "node:fs";
import { resolve, sep } from "node:path";
import { jdkHome } from "./machine/jdks.mjs";
import { noLibraryMark } from "./shipping.mjs";
import { loadSource } from "./source.mjs";

const args = process.argv.slice(2);

// npm runs `prepare` when it packs, when it installs from a git URL, and when a developer installs the checkout's own
// dependencies. Only the last can do without the library. In a clone that it has made itself, npm first does just that
// too, and then runs `prepare` again from the project that wants the package.
if (args[0] === "--prepare") {
  const isOwnInstall = (resolve(process.env.INIT_CWD ?? ".") + sep).startsWith(process.cwd() + sep);
  if (isOwnInstall && !["pack", "publish"].includes(process.env.npm_command)) process.exit(0);
  args.shift();
}

const { embedLibrary, removeLibrary } = loadSource("tools/linker/embed.ts");
const { OLDEST, NEWEST } = loadSource("host/node/library.ts");
const [outdir = "dist"] = args;

function embed(release) {
  const home = jdkHome(release);
  const { version, warning } = embedLibrary(outdir, home);
  console.error(`Included the class library of Java ${release}: ${version}, from ${home}`);
  if (warning !== undefined) console.error(`Warning: ${warning}.`);
}

try {
  embed(OLDEST);
  rmSync(resolve(outdir, noLibraryMark), { force: true });
  try {
    embed(NEWEST);
  } catch (error) {
    // A package without the newer library still serves the machine that made it, but must not be published.
    if (error.name !== "Unavailable" || process.env.npm_command === "publish") throw error;
    removeLibrary(outdir, NEWEST);
    console.error(
      `Warning: Java ${NEWEST} is NOT included, so this package runs only programs for Java ${OLDEST}. ${error.message}`,
    );
  }
} catch (error) {
  if (!["LibraryError", "ImageError", "Unavailable"].includes(error.name)) throw error;
  console.error(`Error: The package's class libraries could not be built. ${error.message}`);
  process.exit(1);
}
