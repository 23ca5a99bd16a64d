// Finds and opens the class library: one that the package carries, or that of an installed JDK or JRE. Only its
// data files are used.
import { closeSync, existsSync, fstatSync, openSync, readdirSync, readFileSync, readSync, realpathSync } from "node:fs";
import { delimiter, dirname, join, normalize, sep } from "node:path";
import {
  BUNDLE_MARK,
  type Carried,
  carriedBy,
  explainAbsence,
  hasNoLibrary,
  homesOf,
  imagePath,
  type LibraryPlatform,
  OWN_PLATFORM,
  PLATFORMS,
} from "./carried.ts";
import { bundled as BUNDLED } from "./shipping.json";

export { imagePath };

const LAUNCHER = "cortado.cjs";
/** The releases of Java whose libraries Cortado runs. */
const FEATURE_RELEASES = [17, 21, 25] as const;
export type FeatureRelease = (typeof FEATURE_RELEASES)[number];
export const isRelease = (release: number): boolean => FEATURE_RELEASES.some((each) => each === release);
export const OLDEST: FeatureRelease = 17;
export const NEWEST: FeatureRelease = 25;
const NEED = "Cortado needs the class library of Java 17, 21 or 25";
const KIND = `(a JDK or a JRE${process.platform === "darwin" ? ", in a build for Linux" : ""})`;

/** There is no usable class library. The message is for the user, and says what to do. */
export class LibraryError extends Error {
  override name = "LibraryError";
}

/** The release that a program needs. It may be one that Cortado does not run. */
export interface Need {
  readonly release: number;
  /** A later release will not do, as for preview features. */
  readonly isExact?: boolean;
}

export const ANY_RELEASE: Need = { release: OLDEST };

export const meets = (release: number, need: Need): boolean =>
  need.isExact ? release === need.release : release >= need.release;

/** Before a stand-in's folder, this makes a choice that gives way to a program which needs a newer release. */
export const STAND_IN_CHOICE = "stand-in:";

/** The folder of the built code. */
export function productFolder(): string {
  const folder = findProductFolder();
  if (folder === undefined) throw new LibraryError(`${BUNDLED}.`);
  return folder;
}

export function isBundle(): boolean {
  const folder = findProductFolder();
  return folder !== undefined && existsSync(join(folder, BUNDLE_MARK));
}

/** The libraries that come with this copy of Cortado, for this host. A checkout has none unless it is asked to. */
export function carried(): Carried {
  const folder = findProductFolder();
  return folder === undefined ? {} : carriedBy(folder);
}

/** A sentence to add where this copy of the package has been shipped or packed with its first library alone. */
export function tracerAdvice(): string {
  const { first, newer } = carried();
  if (first === undefined || newer !== undefined || isBundle()) return "";
  return ` A file tracer ships Java ${NEWEST} only if the application imports "cortado/java-${NEWEST}".`;
}

/** The script behind the `cortado` command. */
export const launcherScript = (): string => join(productFolder(), LAUNCHER);

/** A bundler moves our code into an application's file, which may or may not still have the package installed above it. */
function findProductFolder(): string | undefined {
  if (typeof __dirname !== "string") return undefined;
  if (existsSync(join(__dirname, LAUNCHER))) return __dirname;
  for (let folder = __dirname; ; folder = dirname(folder)) {
    const installed = join(folder, "node_modules/cortado/dist");
    if (existsSync(join(installed, LAUNCHER))) return realpathSync.native(installed);
    if (folder === dirname(folder)) return undefined;
  }
}

/** Whether a choice of library is a release's number. A library in a folder of that name comes first. */
export const namesRelease = (choice: string, folder = "."): boolean =>
  /^\d+$/.test(choice) && !isUsable(join(folder, choice));

/**
 * The real path of the library to run on. `choice` is a release, a folder or "installed". Without one, it is an embedded
 * library, and only a build that was made without any takes an installed one unasked. `needOf` is called only where there
 * is a choice to make. If no library meets the need, the nearest is left to report what it cannot load.
 */
export function findJavaHome(
  env: NodeJS.ProcessEnv = process.env,
  choice = env.CORTADO_LIBRARY,
  needOf = (): Need => ANY_RELEASE,
): string {
  if (!choice) return findEmbeddedHome(env, needOf);
  if (choice === "installed") return findInstalledHome(env, undefined, needOf());
  if (choice.startsWith(STAND_IN_CHOICE)) return findStandInsHome(choice.slice(STAND_IN_CHOICE.length), env, needOf);
  if (namesRelease(choice)) return findRelease(Number(choice), env);
  if (isUsable(choice)) return realpathSync.native(choice);
  throw new LibraryError(`${NEED}, but ${choice} ${describe(choice)}.`);
}

function findEmbeddedHome(env: NodeJS.ProcessEnv, needOf: () => Need): string {
  const folder = productFolder();
  const { first, newer } = carriedBy(folder);
  const need = newer === undefined ? ANY_RELEASE : needOf();
  if (newer !== undefined && need.release > OLDEST) {
    // Preview features of another release run on no library of the package's.
    const isOther = need.isExact && need.release !== newer.release;
    return (isOther ? installedRelease(need.release, env) : undefined) ?? newer.home;
  }
  if (first !== undefined) return first;
  if (hasNoLibrary(folder)) return findInstalledHome(env, undefined, needOf());
  throw new LibraryError(explainAbsence(folder));
}

/** A wrapper passes no options of the user's to a stand-in, so a release in CORTADO_LIBRARY also takes its place. */
function findStandInsHome(folder: string, env: NodeJS.ProcessEnv, needOf: () => Need): string {
  const home = findJavaHome(env, folder);
  const own = featureRelease(home);
  const { CORTADO_LIBRARY: wish = "" } = env;
  if (namesRelease(wish)) return Number(wish) === own ? home : findRelease(Number(wish), env);
  const need = needOf();
  if (meets(own, need)) return home;
  const other = attempt(() => findJavaHome(env, wish, () => need));
  return other !== undefined && featureRelease(other) >= Math.min(need.release, own + 1) ? other : home;
}

/** The package's library of that release, or else an installed one. */
function findRelease(release: number, env: NodeJS.ProcessEnv): string {
  if (!isRelease(release)) {
    throw new LibraryError(`${NEED}, and not that of Java ${release}. For a folder of that name, write ./${release}.`);
  }
  const embedded = homesOf(carried());
  const home = embedded.find((each) => usableRelease(each) === release) ?? installedRelease(release, env);
  if (home !== undefined) return home;
  const releases = embedded.flatMap((each) => usableRelease(each) ?? []).join(" and ");
  throw new LibraryError(
    `${releases && `This package carries Java ${releases}. `}No Java ${release} was found through JAVA_HOME, PATH or the ` +
      `usual folders. Install OpenJDK ${release} ${KIND}, or give its folder in place of the number.` +
      (release === NEWEST ? tracerAdvice() : ""),
  );
}

/** Windows keeps the quotes of `set JAVA_HOME="..."` in the value. */
const javaHomeOf = (env: NodeJS.ProcessEnv): string | undefined => env.JAVA_HOME?.replace(/^"(.*)"$/, "$1");

/** The first Java of that release: JAVA_HOME, or one behind a `java` on PATH or in one of `folders`. */
function installedRelease(release: number, env: NodeJS.ProcessEnv, folders?: string[]): string | undefined {
  const chosen = javaHomeOf(env);
  if (chosen && usableRelease(chosen) === release) return realpathSync.native(chosen);
  for (const home of installedHomes(env, folders))
    if (usableRelease(home) === release) return realpathSync.native(home);
  return undefined;
}

/** The real path of an installed Java. Of those that meet the need, the releases that the package carries come first. */
export function findInstalledHome(
  env: NodeJS.ProcessEnv = process.env,
  folders?: string[],
  need = ANY_RELEASE,
): string {
  const fitting = [OLDEST, NEWEST, ...FEATURE_RELEASES].filter((release) => meets(release, need));
  let found: string | undefined;
  for (const release of new Set([...fitting, ...FEATURE_RELEASES.toReversed()]))
    found ??= installedRelease(release, env, folders);
  const chosen = javaHomeOf(env);
  if (found !== undefined && (!chosen || isUsable(chosen))) return found;

  const other = chosen || [...installedHomes(env, folders)].find((home) => libraryVersion(home) !== undefined);
  const problem = other
    ? `${chosen ? `JAVA_HOME is ${other}, which` : other} ${describe(other)}`
    : "none was found through JAVA_HOME, PATH or the usual folders";
  const remedy = found
    ? `Unset JAVA_HOME, or set it to ${found}`
    : `Install OpenJDK ${need.release > OLDEST ? NEWEST : OLDEST} ${KIND} and set JAVA_HOME to its folder`;
  throw new LibraryError(`${NEED}, but ${problem}. ${remedy}.`);
}

/** The file that tells a Java home whose commands are Cortado from one that is installed. */
export const STAND_IN_MARK = join("bin", "package.json");

export const isStandIn = (home: string): boolean =>
  existsSync(join(home, STAND_IN_MARK)) && ["java", "java.exe"].some((name) => existsSync(join(home, "bin", name)));

/**
 * The command that takes the place of `program`. A Java program that starts `bin/java` of its own `java.home` wants
 * another VM like its own, also where the library is an installed one, and whether or not `node` is on the child's PATH.
 */
export function commandFor(program: string, javaHome: string): string[] {
  const isOwnJava = normalize(program) === join(javaHome, "bin", "java") && findProductFolder() !== undefined;
  return isOwnJava ? [process.execPath, launcherScript(), `--library=${javaHome}`] : [program];
}

/** The library's version, such as "17.0.15", or undefined if the folder holds no library. */
export function libraryVersion(javaHome: string): string | undefined {
  return releaseProperty(javaHome, "JAVA_VERSION");
}

/** The release of a library that `findJavaHome` has found. */
export function featureRelease(javaHome: string): FeatureRelease {
  const release = releaseOf(libraryVersion(javaHome));
  if (release === undefined) throw new LibraryError(`${NEED}, but ${javaHome} ${describe(javaHome)}.`);
  return release;
}

export const isWindowsBuild = (javaHome: string): boolean => libraryPlatform(javaHome) === "windows";

/** A value from the library's `release` file. */
export const releaseProperty = (javaHome: string, key: string): string | undefined =>
  propertyIn(releaseFile(javaHome), key);

const releaseFile = (javaHome: string): string => attempt(() => readFileSync(`${javaHome}${sep}release`, "utf8")) ?? "";
const propertyIn = (text: string, key: string): string | undefined =>
  text.match(new RegExp(`^${key}="?([^"\\r\\n]+)`, "m"))?.[1];

/** The platform that a library is for. Undefined for a build that no host runs, such as macOS's own. */
export const libraryPlatform = (javaHome: string): LibraryPlatform | undefined =>
  platformIn(javaHome, releaseFile(javaHome));

/** `jlink` leaves the system's name out of its images, so there a file that only one system's build has must tell. */
function systemIn(javaHome: string, text: string): string {
  const has = (file: string): boolean => existsSync(`${javaHome}${sep}lib${sep}${file}`);
  const name = propertyIn(text, "OS_NAME");
  return name ?? (has("libjava.dylib") ? "Darwin" : PLATFORMS[has("tzmappings") ? "windows" : "linux"].osName);
}

function platformIn(javaHome: string, text: string): LibraryPlatform | undefined {
  const name = systemIn(javaHome, text);
  return name === PLATFORMS.linux.osName ? "linux" : name === PLATFORMS.windows.osName ? "windows" : undefined;
}

interface ImageFile {
  readonly size: number;
  read(position: number, length: number): Uint8Array;
  close(): void;
}

/** Opens `lib/modules`. */
export function openImageFile(javaHome: string): ImageFile {
  const path = imagePath(javaHome);
  const guarded = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw new LibraryError(`Cannot read the class library ${path}: ${(error as Error).message}`);
    }
  };
  const file = guarded(() => openSync(path, "r"));
  return {
    size: fstatSync(file).size,
    read(position: number, length: number): Uint8Array {
      const bytes = new Uint8Array(length);
      for (let done = 0; done < length; ) {
        const count = guarded(() => readSync(file, bytes, done, Math.min(length - done, 1 << 30), position + done));
        if (count === 0) return bytes.subarray(0, done);
        done += count;
      }
      return bytes;
    },
    close: () => closeSync(file),
  };
}

const releaseOf = (version: string | undefined): FeatureRelease | undefined =>
  FEATURE_RELEASES.find((release) => release === Number.parseInt(version ?? "", 10));

function usableRelease(home: string): FeatureRelease | undefined {
  const text = existsSync(imagePath(home)) ? releaseFile(home) : "";
  return platformIn(home, text) === OWN_PLATFORM ? releaseOf(propertyIn(text, "JAVA_VERSION")) : undefined;
}

const isUsable = (home: string): boolean => usableRelease(home) !== undefined;

/** Why a folder is not usable. */
function describe(home: string): string {
  const version = libraryVersion(home);
  if (version === undefined) return existsSync(home) ? "is not a Java installation" : "does not exist";
  if (releaseOf(version) === undefined) return `is Java ${version}`;
  if (!existsSync(imagePath(home))) return "has no lib/modules";
  const system = systemIn(home, releaseFile(home));
  return `is a build for ${system}, and this host runs the one for ${PLATFORMS[OWN_PLATFORM].osName}`;
}

/** Lazy, because the first one is nearly always the answer. */
export function* installedHomes(env: NodeJS.ProcessEnv, folders?: string[]): Generator<string> {
  const command = process.platform === "win32" ? "java.exe" : "java";
  for (const folder of env.PATH?.split(delimiter) ?? []) {
    const java = join(folder, command);
    if (existsSync(java)) yield dirname(dirname(realpathSync.native(java)));
  }
  for (const folder of folders ?? usualFolders(env)) {
    for (const name of attempt(() => readdirSync(folder).sort()) ?? []) {
      for (const inside of ["", "Contents/Home", "libexec/openjdk.jdk/Contents/Home"]) yield join(folder, name, inside);
    }
  }
}

/** The folders whose subfolders are Java installations. */
function usualFolders(env: NodeJS.ProcessEnv): string[] {
  const inHome = (...paths: string[]): string[] => {
    const home = env.HOME ?? env.USERPROFILE;
    return home ? [...paths, ".sdkman/candidates/java", ".jdks"].map((path) => join(home, path)) : [];
  };
  switch (process.platform) {
    case "win32": {
      const vendors = ["Java", "Eclipse Adoptium", "Microsoft", "Amazon Corretto", "Zulu", "BellSoft"];
      return [...vendors.map((vendor) => join(env.ProgramFiles ?? "C:\\Program Files", vendor)), ...inHome()];
    }
    case "darwin": {
      const machines = "Library/Java/JavaVirtualMachines";
      return [`/${machines}`, "/opt/homebrew/opt", "/usr/local/opt", ...inHome(machines)];
    }
    default:
      return ["/usr/lib/jvm", "/usr/lib64/jvm", "/usr/java", "/opt/java", "/opt", "/usr/local", ...inHome()];
  }
}

/** A file or folder that cannot be read is no candidate, whatever the reason. */
function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
