// Builds one platform's class libraries, for a packed clone and for a staged release alike.
import { rmSync } from "node:fs";
import { basename, join } from "node:path";
import { jdkVariable, libraryJdk } from "./machine/library-jdks.mjs";
import { loadSource } from "./source.mjs";

const { libraryFolder, NEWER_RELEASES, OWN_PLATFORM, PLATFORMS } = loadSource("host/node/carried.ts");
const { NEWEST, OLDEST } = loadSource("host/node/library.ts");

export { OWN_PLATFORM };

/** No JDK 25 for Windows can be fetched, so 21 takes its place unless one is named or installed. */
const NEWER = { linux: [NEWEST], windows: NEWER_RELEASES };

function newerJdk(platform) {
  let failure;
  for (const release of NEWER[platform]) {
    try {
      return { release, home: libraryJdk(release, platform) };
    } catch (error) {
      const isNamed = NEWER[platform].length > 1 && process.env[jdkVariable(release, platform)];
      if (error.name !== "Unavailable" || isNamed) throw error;
      failure ??= error;
    }
  }
  return { failure };
}

/** Finds the JDKs, and gives a function that builds their libraries into a folder and returns the libraries' names. */
export function planLibraries(platform, { isForPublishing }) {
  const first = { release: OLDEST, home: libraryJdk(OLDEST, platform) };
  const newer = newerJdk(platform);
  // A package without the newer library still serves the machine that made it, but must not be published.
  if (newer.failure && isForPublishing) throw newer.failure;
  return (folder) => {
    const { embedLibrary } = loadSource("tools/linker/embed.ts");
    const embed = ({ release, home }) => {
      const { target, version, warning } = embedLibrary(folder, home);
      const { hosts } = PLATFORMS[platform];
      console.error(`Included the class library of Java ${release}: ${version}, for ${hosts}, from ${home}`);
      if (warning !== undefined) console.error(`Warning: ${warning}.`);
      return basename(target);
    };
    const names = { first: embed(first), newer: newer.home && embed(newer) };
    for (const release of NEWER_RELEASES.filter((each) => each !== newer.release))
      rmSync(join(folder, libraryFolder(platform, release)), { recursive: true, force: true });
    if (newer.failure) {
      const lack = `Java ${NEWEST} is NOT included, so this package runs only programs for Java ${OLDEST}`;
      console.error(`Warning: ${lack}. ${newer.failure.message}`);
    }
    return names;
  };
}

/** A JDK that is absent or unusable ends the process with one message. */
export function reportingFailure(action) {
  try {
    action();
  } catch (error) {
    if (!["LibraryError", "ImageError", "Unavailable"].includes(error.name)) throw error;
    console.error(`Error: The package's class libraries could not be built. ${error.message}`);
    process.exit(1);
  }
}
