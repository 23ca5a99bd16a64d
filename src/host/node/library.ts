// Finds and opens the class library: the one that the package carries, or that of an installed JDK or JRE. Only its
// data files are used.
import { closeSync, existsSync, fstatSync, openSync, readdirSync, readFileSync, readSync, realpathSync } from "node:fs";
import { delimiter, dirname, join, normalize } from "node:path";
import { bundled as BUNDLED, noLibraryMark as NO_LIBRARY_MARK } from "./shipping.json";

const LAUNCHER = "cortado.cjs";
/** The releases of Java whose libraries Cortado runs. */
const FEATURE_RELEASES = [17, 21, 25] as const;
export type FeatureRelease = (typeof FEATURE_RELEASES)[number];
export const FEATURE_RELEASE = "17";
const NEED = "Cortado needs the class library of Java 17, 21 or 25";

/** There is no usable class library. The message is for the user, and says what to do. */
export class LibraryError extends Error {
  override name = "LibraryError";
}

/** The name of the package's own library, a folder beside the built code. A checkout has none unless it is asked to. */
export const EMBEDDED_FOLDER = "java-home";

/** The folder of the built code. */
export function productFolder(): string {
  const folder = findProductFolder();
  if (folder === undefined) throw new LibraryError(`${BUNDLED}.`);
  return folder;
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

/**
 * The real path of the library to run on. `choice` is a folder or "installed". Without one, it is the embedded library.
 * Only a build that was made without one takes an installed library unasked.
 */
export function findJavaHome(env: NodeJS.ProcessEnv = process.env, choice = env.CORTADO_LIBRARY): string {
  if (choice === "installed") return findInstalledHome(env);
  if (choice) {
    if (isUsable(choice)) return realpathSync.native(choice);
    throw new LibraryError(`${NEED}, but ${choice} ${describe(choice)}.`);
  }
  const folder = productFolder();
  const embedded = join(folder, EMBEDDED_FOLDER);
  if (existsSync(imagePath(embedded))) return embedded;
  if (existsSync(join(folder, NO_LIBRARY_MARK))) return findInstalledHome(env);
  throw new LibraryError(
    `Cortado's class library, ${imagePath(embedded)}, is missing. Install or ship the whole package, ` +
      `or set CORTADO_LIBRARY=installed to run on this machine's Java ${FEATURE_RELEASE}.`,
  );
}

/**
 * The real path of an installed Java 17. JAVA_HOME, where it is set, decides; otherwise it is the first one behind a
 * `java` on PATH or in one of `folders`.
 */
export function findInstalledHome(env: NodeJS.ProcessEnv = process.env, folders?: string[]): string {
  // Windows keeps the quotes of `set JAVA_HOME="..."` in the value.
  const chosen = env.JAVA_HOME?.replace(/^"(.*)"$/, "$1");
  if (chosen && isUsable(chosen)) return realpathSync.native(chosen);

  let problem = chosen ? `JAVA_HOME is ${chosen}, which ${describe(chosen)}` : undefined;
  let remedy = `Install OpenJDK ${FEATURE_RELEASE} (a JDK or a JRE) and set JAVA_HOME to its folder`;
  for (const home of installedHomes(env, folders)) {
    if (isUsable(home)) {
      if (!chosen) return realpathSync.native(home);
      remedy = `Unset JAVA_HOME, or set it to ${home}`;
      break;
    }
    if (libraryVersion(home) !== undefined) problem ??= `${home} ${describe(home)}`;
  }
  problem ??= "none was found through JAVA_HOME, PATH or the usual folders";
  throw new LibraryError(`${NEED}, but ${problem}. ${remedy}.`);
}

/** The file that tells a Java home whose commands are Cortado from one that is installed. */
export const STAND_IN_MARK = join("bin", "package.json");

export const isStandIn = (home: string): boolean =>
  existsSync(join(home, STAND_IN_MARK)) && existsSync(join(home, "bin", "java"));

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

/** A value from the library's `release` file. */
export function releaseProperty(javaHome: string, key: string): string | undefined {
  const release = attempt(() => readFileSync(join(javaHome, "release"), "utf8"));
  return release?.match(new RegExp(`^${key}="?([^"\\r\\n]+)`, "m"))?.[1];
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

export const imagePath = (javaHome: string): string => join(javaHome, "lib", "modules");
const releaseOf = (version: string | undefined): FeatureRelease | undefined =>
  FEATURE_RELEASES.find((release) => release === Number.parseInt(version ?? "", 10));
const isSupported = (version: string | undefined): boolean => releaseOf(version) !== undefined;
const isUsable = (home: string): boolean => isSupported(libraryVersion(home)) && existsSync(imagePath(home));

/** Why a folder is not usable. */
function describe(home: string): string {
  const version = libraryVersion(home);
  if (version === undefined) return existsSync(home) ? "is not a Java installation" : "does not exist";
  return isSupported(version) ? "has no lib/modules" : `is Java ${version}`;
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
