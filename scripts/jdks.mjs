// The JDKs that the tests compare with, and from which the package's libraries are made.
import { execFileSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { dirname } from "node:path";

/** The folder of a JDK of that feature release. `JAVA_HOME_25` and the like name one. */
export function jdkHome(release) {
  const named = process.env[`JAVA_HOME_${release}`];
  if (named) return named;
  if (release !== 17) throw new Error(`Set JAVA_HOME_${release} to the folder of OpenJDK ${release}.`);
  return dirname(dirname(realpathSync(execFileSync("which", ["java"], { encoding: "utf8" }).trim())));
}
