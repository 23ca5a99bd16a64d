// The JDKs from which class libraries are made. Only their data is read, so they may be for another platform.
import { join } from "node:path";
import { loadSource } from "../source.mjs";
import { condaPackage } from "./conda.mjs";
import { installedJdk, isJdk, jdkHome } from "./jdks.mjs";
import { Unavailable } from "./store.mjs";
import { WINDOWS_RELEASES, windowsJdk } from "./wine.mjs";

const { OWN_PLATFORM, PLATFORMS } = loadSource("host/node/carried.ts");
const { libraryPlatform } = loadSource("host/node/library.ts");

const FETCHERS = {
  linux: (release) => join(condaPackage(`linux-jdk-${release}`, "linux-64", `openjdk=${release}`), "lib/jvm"),
  windows(release) {
    if (!WINDOWS_RELEASES.includes(release)) throw new Unavailable("conda-forge has none.");
    return windowsJdk(release);
  },
};

/** The variable that names a platform's JDK, such as `JAVA_HOME_17_WINDOWS`. */
export const jdkVariable = (release, platform) => `JAVA_HOME_${release}_${platform.toUpperCase()}`;

/** The folder of a JDK: a named one, one of this machine's, or else a fetched one. */
export function libraryJdk(release, platform = OWN_PLATFORM) {
  const { osName } = PLATFORMS[platform];
  const fits = (home) => isJdk(home, release) && libraryPlatform(home) === platform;
  const variable = jdkVariable(release, platform);
  // On a Mac the shorter variable is likely to name the Mac's own JDK, which is no mistake.
  const isNative = platform === OWN_PLATFORM && process.platform !== "darwin";
  const named = [variable, ...(isNative ? [`JAVA_HOME_${release}`] : [])].find((name) => process.env[name]);
  if (named !== undefined) {
    if (fits(process.env[named])) return process.env[named];
    throw new Unavailable(`${named} is ${process.env[named]}, which is no JDK ${release} for ${osName}.`);
  }
  if (platform === "linux" && process.platform === "linux") return jdkHome(release);
  try {
    return (platform === OWN_PLATFORM && installedJdk(release)) || FETCHERS[platform](release);
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    const why = platform === "linux" && process.platform === "darwin" ? " A Mac runs that build's class library." : "";
    throw new Unavailable(
      `Unpack a JDK ${release} for x86-64 ${osName}, such as Temurin's, and set ${variable} to its folder.${why} ` +
        `None could be fetched: ${error.message}`,
    );
  }
}
