// What differs between Linux, macOS and Windows in names and places.
import { release, tmpdir, type, userInfo } from "node:os";
import { delimiter, isAbsolute, sep } from "node:path";
import type { Platform } from "../platform.ts";
import { libraryVersion } from "./library.ts";
import { localesFor } from "./locale.ts";
import { currentOffset, timeZoneName } from "./time-zone.ts";

const OS_NAMES: Partial<Record<NodeJS.Platform, string>> = { win32: "Windows" };
const ARCHITECTURES: Record<string, string> = {
  x64: "amd64",
  arm64: "aarch64",
  ia32: "x86",
  ppc64: "ppc64le",
};

const operatingSystem = (): { name: string; version: string; architecture: string } => ({
  name: OS_NAMES[process.platform] ?? type(),
  version: release(),
  architecture: ARCHITECTURES[process.arch] ?? process.arch,
});

function currentUser(): { name: string; home: string } {
  try {
    const { username, homedir } = userInfo();
    return { name: username, home: homedir };
  } catch {
    // The user has no entry in the password file.
    return { name: "?", home: "?" };
  }
}

/** On Linux, Java ignores TMPDIR. */
const temporaryFolder = (): string => (process.platform === "linux" ? "/tmp" : tmpdir());

function libraryPath(env: NodeJS.ProcessEnv): string {
  const multiarch = `${process.arch === "arm64" ? "aarch64" : "x86_64"}-linux-gnu`;
  const debian = [`/usr/lib/${multiarch}/jni`, `/lib/${multiarch}`, `/usr/lib/${multiarch}`, "/usr/lib/jni"];
  const folders = [
    env.LD_LIBRARY_PATH,
    "/usr/java/packages/lib",
    ...debian,
    "/usr/lib64",
    "/lib64",
    "/lib",
    "/usr/lib",
  ];
  return folders.filter(Boolean).join(":");
}

const libraryFileName = (name: string): string => (process.platform === "win32" ? `${name}.dll` : `lib${name}.so`);

export const nodePlatform: Platform = {
  name: `${process.platform}-${process.arch}`,
  fileSeparator: sep,
  pathSeparator: delimiter,
  lineSeparator: sep === "/" ? "\n" : "\r\n",
  isAbsolute,
  operatingSystem,
  currentUser,
  temporaryFolder,
  libraryPath,
  libraryFileName,
  libraryVersion,
  localesFor,
  decodeLocal: () => undefined,
  timeZoneName,
  currentOffset,
  setting: (name) => process.env[`CORTADO_${name}`],
};
