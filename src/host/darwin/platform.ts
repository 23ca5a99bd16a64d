// The system properties as `java` has them on macOS.
import { release } from "node:os";
import { readSystemFile } from "../node/files.ts";
import { hostLocales } from "../node/locale.ts";
import { nodePlatform } from "../node/platform.ts";
import type { Locale, Platform } from "../platform.ts";
import type { Environment } from "../surroundings.ts";
import { outputOf } from "./commands.ts";

const VERSION_FILE = "/System/Library/CoreServices/SystemVersion.plist";
const USER_FOLDERS = "/var/folders/";
const EXTENSIONS = "Library/Java/Extensions";

/** Darwin 20 to 24 are macOS 11 to 15, and Darwin 25 is macOS 26. */
function versionOfKernel(): string {
  const kernel = Number.parseInt(release(), 10);
  return `${kernel < 25 ? kernel - 9 : kernel + 1}.0`;
}

const productVersion = (): string =>
  readSystemFile(VERSION_FILE)?.match(/<key>ProductVersion<\/key>\s*<string>([\d.]+)</)?.[1] ?? versionOfKernel();

/** The user's own, with its final slash. Java ignores TMPDIR, but that usually names this folder and saves asking. */
function temporaryFolder(): string {
  const { TMPDIR = "" } = process.env;
  if (TMPDIR.startsWith(USER_FOLDERS) && TMPDIR.endsWith("/T/")) return TMPDIR;
  return outputOf("/usr/bin/getconf", "DARWIN_USER_TEMP_DIR").trim() || "/tmp/";
}

function libraryPath({ DYLD_LIBRARY_PATH, JAVA_LIBRARY_PATH, HOME = "" }: Environment): string {
  const extensions = [HOME, "", "/Network", "/System"].map((root) => `${root}/${EXTENSIONS}`);
  return [DYLD_LIBRARY_PATH, JAVA_LIBRARY_PATH, ...extensions, "/usr/lib/java", "."].filter(Boolean).join(":");
}

/**
 * One language serves for messages and formats, and names are always in UTF-8. `java` takes the language from the user's
 * preferences, as terminals do for LANG. LC_CTYPE is no help: they set it to a bare "UTF-8".
 */
function localesFor(_: string, { LC_ALL, LC_MESSAGES, LANG }: Environment): { display: Locale; format: Locale } {
  const locale = { ...hostLocales({ LANG: LC_ALL || LC_MESSAGES || LANG }, () => true).display, encoding: "UTF-8" };
  return { display: locale, format: locale };
}

export const darwinPlatform: Platform = {
  ...nodePlatform,
  operatingSystem: () => ({
    name: "Mac OS X",
    version: productVersion(),
    architecture: process.arch === "arm64" ? "aarch64" : "x86_64",
  }),
  temporaryFolder,
  libraryPath,
  libraryFileName: (name) => `lib${name}.dylib`,
  localesFor,
};
