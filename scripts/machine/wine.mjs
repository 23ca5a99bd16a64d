// Windows under Wine: its Node and its JDKs, and the command line that starts one of its programs.
import { join } from "node:path";
import { condaPackage } from "./conda.mjs";
import { findProgram, run, store, stored, Unavailable } from "./store.mjs";

const NODE = "22.22.2";
const JDKS = { 17: "17.0.18", 21: "21.0.10" };
export const WINDOWS_RELEASES = Object.keys(JDKS).map(Number);
/** How long Wine's server outlives its last program, in seconds. Starting it takes longer than most tests. */
const LINGER = 120;

export const windowsNode = () => join(condaPackage("windows-node", "win-64", `nodejs=${NODE}`), "node.exe");

export const windowsJdk = (release) =>
  join(condaPackage(`windows-jdk-${release}`, "win-64", `openjdk=${JDKS[release]}`), "Library/lib/jvm");

/** Wine shows the whole machine as its drive Z. */
export const windowsPath = (path) => `Z:${path.replaceAll("/", "\\")}`;

/** Wine's own programs look for updates and add-ons, so Wine gets a network that has only the loopback. */
function isolated(prefix, script, args = []) {
  const settings = [
    `WINEPREFIX=${prefix}`,
    "WINEDEBUG=-all",
    "WINEDLLOVERRIDES=mscoree=;mshtml=;winemenubuilder.exe=d",
    "LC_ALL=C.UTF-8",
    "PATH=/usr/sbin:/usr/bin:/sbin:/bin",
  ];
  return ["unshare", "-rn", "env", ...settings, "sh", "-c", `ip link set lo up; ${script}`, "sh", ...args];
}

function prefix() {
  const fill = (folder) => {
    const [command, ...args] = isolated(folder, "wine wineboot -i && wine winecfg -v win10 && wineserver -w");
    run(command, args);
  };
  if (findProgram("wine") === undefined) throw new Unavailable("Install wine, wine64 and iproute2.");
  return stored("wine") ?? store("wine", "Wine's drive C", fill);
}

/** The words of a command that runs a Windows program. Node cannot use the standard streams that it gets this way. */
export const underWine = (...words) => isolated(prefix(), `wineserver -p${LINGER}; exec wine "$@"`, words);
