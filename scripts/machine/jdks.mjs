// The JDKs that the tests compare with, and from which the package's libraries are made: installed ones, or else
// the distribution's own, unpacked into the store.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { loadSource } from "../source.mjs";
import { Apt } from "./apt.mjs";
import { trustStore } from "./certificates.mjs";
import { run, store, stored, Unavailable } from "./store.mjs";

export const RELEASES = [17, 21, 25];

/** The suite of Debian that has each release, for a system whose own suite has not. */
const SUITES = { 17: "bookworm", 21: "trixie", 25: "trixie" };

/** The parts of the C library, which must all come from one build. */
const C_LIBRARY = ["libc.so.6", "libm.so.6", "libdl.so.2", "libpthread.so.0", "librt.so.1"];

/**
 * The folder of a JDK of that feature release. `JAVA_HOME_25` and the like name one. The answer is left in that
 * variable, so that child processes need not search.
 */
export function jdkHome(release) {
  const variable = `JAVA_HOME_${release}`;
  process.env[variable] ||= installedJdk(release) ?? homeIn(stored(`jdk-${release}`) ?? fetchJdk(release), release);
  const home = process.env[variable];
  if (!isJdk(home, release)) throw new Unavailable(`${variable} is ${home}, which is no JDK ${release}.`);
  return home;
}

export function isJdk(home, release) {
  const has = (file) => fs.existsSync(join(home, file));
  if (!has("release") || !has("include/jni.h")) return false;
  return new RegExp(`^JAVA_VERSION="?${release}\\b`, "m").test(fs.readFileSync(join(home, "release"), "utf8"));
}

/** One whose library this machine runs, which a Mac's own JDKs are not. */
export function installedJdk(release) {
  const { installedHomes, libraryPlatform } = loadSource("host/node/library.ts");
  const { OWN_PLATFORM } = loadSource("host/node/carried.ts");
  const fits = (path) => path && isJdk(path, release) && libraryPlatform(path) === OWN_PLATFORM;
  const home = [process.env.JAVA_HOME, ...installedHomes(process.env)].find(fits);
  return home && fs.realpathSync(home);
}

function homeIn(root, release) {
  const folder = join(root, "usr/lib/jvm");
  return join(
    folder,
    fs.readdirSync(folder).find((name) => name.startsWith(`java-${release}-`)),
  );
}

function fetchJdk(release) {
  try {
    return store(`jdk-${release}`, `OpenJDK ${release}`, (root) => unpackJdk(release, root));
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    throw new Unavailable(
      `Install a JDK ${release}, and set JAVA_HOME_${release} if it is in no usual folder. Fetching failed: ${error.message}.`,
    );
  }
}

function unpackJdk(release, root) {
  const packages = ["jre", "jdk"].map((part) => `openjdk-${release}-${part}-headless`);
  const scratch = join(root, "apt");
  const own = new Apt(join(scratch, "own"));
  const apt = own.has(packages[0]) ? own : new Apt(join(scratch, "other"), SUITES[release]);
  apt.unpack(packages, root);
  const home = homeIn(root, release);
  // Only `jlink` reads these, and they are most of the JDK's size.
  fs.rmSync(join(home, "jmods"), { recursive: true, force: true });
  const certificates = join(home, "lib/security/cacerts");
  if (!fs.existsSync(certificates)) {
    fs.rmSync(certificates, { force: true });
    fs.writeFileSync(certificates, trustStore());
  }
  const java = join(home, "bin/java");
  if (apt !== own && spawnSync(java, ["-version"]).status !== 0) {
    apt.unpack(["libc6"], root);
    own.unpack(["patchelf"], scratch);
    bindToOwnCLibrary(home, root, join(scratch, "usr/bin/patchelf"));
  }
  run(java, ["-version"]);
  fs.rmSync(scratch, { recursive: true });
}

/** A JDK from a newer suite needs that suite's C library. */
function bindToOwnCLibrary(home, root, patchelf) {
  const tools = fs.readdirSync(join(home, "bin")).map((name) => join(home, "bin", name));
  const loaderName = run(patchelf, ["--print-interpreter", tools[0]]).trim().split("/").at(-1);
  const files = fs.readdirSync(join(root, "usr/lib"), { recursive: true });
  const folder = join(root, "usr/lib", dirname(files.find((path) => path.endsWith(`/${C_LIBRARY[0]}`))));
  for (const program of [...tools, join(home, "lib/jspawnhelper")]) {
    run(patchelf, ["--set-interpreter", join(folder, loaderName), program]);
    run(patchelf, ["--add-rpath", folder, program]);
    run(patchelf, [...C_LIBRARY.flatMap((name) => ["--add-needed", name]), program]);
  }
}
