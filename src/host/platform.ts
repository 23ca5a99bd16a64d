// What the VM asks of the machine and of its own process.
import { availableParallelism, loadavg, release, tmpdir, type, userInfo } from "node:os";

export { delimiter as pathSeparator, sep as fileSeparator } from "node:path";

export const processorCount = availableParallelism;

/** The system's load over the last 1, 5 and 15 minutes. */
export const loadAverages = loadavg;

/** -1 where the system has no such thing. */
export const processIdentity = (which: "getuid" | "geteuid" | "getgid" | "getegid"): number => process[which]?.() ?? -1;

const OS_NAMES: Partial<Record<NodeJS.Platform, string>> = { darwin: "Mac OS X", win32: "Windows" };
const ARCHITECTURES: Record<string, string> = {
  x64: process.platform === "darwin" ? "x86_64" : "amd64",
  arm64: "aarch64",
  ia32: "x86",
  ppc64: "ppc64le",
};

/** In the words of Java's system properties. */
export const operatingSystem = (): { name: string; version: string; architecture: string } => ({
  name: OS_NAMES[process.platform] ?? type(),
  version: release(),
  architecture: ARCHITECTURES[process.arch] ?? process.arch,
});

export function currentUser(): { name: string; home: string } {
  try {
    const { username, homedir } = userInfo();
    return { name: username, home: homedir };
  } catch {
    // The user has no entry in the password file.
    return { name: "?", home: "?" };
  }
}

/** On Linux, Java ignores TMPDIR. */
export const temporaryFolder = (): string => (process.platform === "linux" ? "/tmp" : tmpdir());

/** Where `System.loadLibrary` looks by default. */
export function libraryPath(env: NodeJS.ProcessEnv): string {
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

export const libraryFileName = (name: string): string =>
  process.platform === "win32" ? `${name}.dll` : `lib${name}.${process.platform === "darwin" ? "dylib" : "so"}`;

/** For tests. It is read from the process's environment, so that it holds for every VM however that was started. */
export const areCompilerFaultsFatal = (): boolean => process.env.CORTADO_COMPILER_FAULTS === "fatal";
