// What the VM asks of the machine and of its own process.
import { fstatSync, writeSync } from "node:fs";
import { availableParallelism, loadavg, release, tmpdir, type, userInfo } from "node:os";

export { delimiter as pathSeparator, sep as fileSeparator } from "node:path";

const DESCRIPTORS = { stdout: 1, stderr: 2 };
type Stream = keyof typeof DESCRIPTORS;

/** Writes a line of the VM's own, at once. */
export function printLine(stream: Stream, line: string): void {
  const bytes = Buffer.from(`${line}\n`);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(DESCRIPTORS[stream], bytes, done);
    } catch (error) {
      // A full pipe drains. After any other failure, nobody is reading.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
    }
  }
}

export function isTerminal(stream: Stream): boolean {
  const descriptor = DESCRIPTORS[stream];
  return (
    fstatSync(descriptor).isCharacterDevice() && (require("node:tty") as typeof import("node:tty")).isatty(descriptor)
  );
}

export const processorCount = availableParallelism;

/** The system's load over the last 1, 5 and 15 minutes. */
export const loadAverages = loadavg;

export const monotonicNanoseconds = (): bigint => process.hrtime.bigint();

/** Since 1970. The fine clock drifts, so it only places the time within the wall clock's millisecond. */
export function epochMicroseconds(): number {
  const coarse = 1000 * Date.now();
  const fine = Math.floor(1000 * (performance.timeOrigin + performance.now()));
  return Math.min(Math.max(fine, coarse), coarse + 999);
}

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

export const workingFolder = (): string => process.cwd();

/** On Linux, Java ignores TMPDIR. */
export const temporaryFolder = (): string => (process.platform === "linux" ? "/tmp" : tmpdir());

/** Where `System.loadLibrary` looks by default. */
export function libraryPath(): string {
  const multiarch = `${process.arch === "arm64" ? "aarch64" : "x86_64"}-linux-gnu`;
  const debian = [`/usr/lib/${multiarch}/jni`, `/lib/${multiarch}`, `/usr/lib/${multiarch}`, "/usr/lib/jni"];
  const folders = [
    process.env.LD_LIBRARY_PATH,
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

/** The process's environment: a name, then its value, for each variable. */
export const environment = (): Uint8Array[] =>
  Object.entries(process.env).flatMap(([name, value]) => [Buffer.from(name), Buffer.from(value ?? "")]);
