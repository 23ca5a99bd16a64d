// Starts a new bundle as far as `--dry-run` goes. The VM and the library's own launcher then judge the options, the JAR
// and its main class, and `main` does not run.
import { spawnSync } from "node:child_process";
import { delimiter, join, sep } from "node:path";
import { launcherScript } from "../../host/node/library.ts";
import { warn } from "../command.ts";
import type { Application } from "./application.ts";

/** Variables that are unset for the trial, since the bundle's users will not have them. */
const OWN_VARIABLES = ["CLASSPATH", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"];
/** Stack traces, and the lines that the launcher puts around a cause. */
const NOISE = /^\s+(at |\.\.\. )|^Error: (A JNI error|Could not create|A fatal)/;

/** The VM's complaint, if it has one. The program has been copied to `appFolder`. */
export function tryStart(
  application: Application,
  appFolder: string,
  javaHome: string,
  javaOptions: readonly string[],
): string | undefined {
  const path = application.classPath.map((file) => join(appFolder, file)).join(delimiter);
  const start = application.runsAsJar ? ["-jar", path] : ["-cp", path, application.mainClass];
  const complaint = complaintOf(javaHome, [...javaOptions, "--dry-run", ...start])?.replaceAll(appFolder + sep, "");
  if (complaint === undefined || complaintOf(javaHome, ["-version"]) === undefined) return complaint;
  warn(`the bundle is untried, because no VM starts on this machine: ${complaint}`);
  return undefined;
}

function complaintOf(javaHome: string, args: string[]): string | undefined {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OWN_VARIABLES.includes(name)));
  // The draft's folder is about to be renamed, so a snapshot of its library would never be used.
  const command = [launcherScript(), `--library=${javaHome}`, "-Xshare:off", "-XX:-PrintWarnings", ...args];
  const { status, signal, error, stdout, stderr } = spawnSync(process.execPath, command, { env, encoding: "utf8" });
  if (status === 0) return undefined;
  if (error !== undefined) return error.message;
  const lines = (stderr + stdout).split(/\r?\n/).filter((line) => line.trim() !== "" && !NOISE.test(line));
  const text = lines.map((line) => line.trim().replace(/^(Error: |Exception in thread "main" )/, "")).join(" ");
  // The advice on writing a main method, and the verifier's listing, run on for many lines.
  return text.replace(/, please define .*| Exception Details:.*/, "") || `the VM ended with ${signal ?? status}`;
}
