// The hosts that a bundle is for, and where each one's class library and addon come from.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  carriedBy,
  homesOf,
  type LibraryPlatform,
  librariesIn,
  libraryDependency,
  OWN_PLATFORM,
  PLATFORMS,
  platformFor,
} from "../../host/node/carried.ts";
import {
  featureRelease,
  findJavaHome,
  libraryPlatform,
  libraryVersion,
  meets,
  type Need,
  namesRelease,
  productFolder,
} from "../../host/node/library.ts";
import { CommandError } from "../command.ts";
import { Library } from "../linker/link.ts";
import { npm } from "../npm.ts";

/** A host is named as Node and koffi name it. */
export const OWN_HOST = `${process.platform}-${process.arch}`;

const SYSTEMS = new Map([
  ["linux", ["linux-x64", "linux-arm64"]],
  ["macos", ["darwin-x64", "darwin-arm64"]],
  ["windows", ["win32-x64", "win32-arm64"]],
]);
export const KNOWN_HOSTS = [...new Set([...[...SYSTEMS.values()].flat(), OWN_HOST])];

export const platformOf = (host: string): LibraryPlatform => platformFor(host.split("-")[0]);

/** The hosts that `--hosts` names. A system's name stands for both of its processors. */
export function parseHosts(names: readonly string[]): string[] {
  const hosts = names.flatMap((name) => SYSTEMS.get(name) ?? name);
  const unknown = hosts.find((host) => !KNOWN_HOSTS.includes(host));
  if (unknown === undefined && hosts.length > 0) return [...new Set(hosts)];
  const choices = [...SYSTEMS.keys(), ...KNOWN_HOSTS].join(", ");
  throw new CommandError(`--hosts takes ${choices}, and not "${unknown ?? ""}"`);
}

const isLibrary = (folder: string): boolean => libraryVersion(folder) !== undefined;

/** One library for each platform among the hosts. `choices` are the values of `--library`, of which the last that fits counts. */
export function librariesFor(hosts: readonly string[], choices: readonly string[], needOf: () => Need): Library[] {
  const platforms = [...new Set(hosts.map(platformOf))];
  // A folder that is no library is left to this host's search, which says what is wrong with it.
  const platformOfChoice = (choice: string): LibraryPlatform | undefined =>
    namesRelease(choice) ? undefined : (isLibrary(choice) && libraryPlatform(choice)) || OWN_PLATFORM;
  for (const choice of choices) {
    const platform = platformOfChoice(choice);
    if (platform === undefined || platforms.includes(platform)) continue;
    if (choice !== "installed" && !isLibrary(choice)) findJavaHome(process.env, choice);
    throw new CommandError(`--library ${choice} is for ${PLATFORMS[platform].hosts}, and --hosts names no such host`);
  }
  return platforms.map((platform) => {
    const choice = choices.findLast((each) => (platformOfChoice(each) ?? platform) === platform);
    const home =
      platform === OWN_PLATFORM ? findJavaHome(process.env, choice, needOf) : otherHome(platform, choice, needOf);
    const library = new Library(home);
    if (library.platform !== platform) throw new CommandError(`${home} is no build for ${PLATFORMS[platform].osName}`);
    return library;
  });
}

/** A library that this machine does not run itself. If none meets the need, the nearest is left to say what it cannot load. */
function otherHome(platform: LibraryPlatform, choice: string | undefined, needOf: () => Need): string {
  if (choice !== undefined && !namesRelease(choice)) return choice;
  const { hosts, osName } = PLATFORMS[platform];
  const cure = `give --library the folder of a JDK for ${osName}, or choose other --hosts`;
  let homes = homesOf(carriedBy(productFolder(), platform));
  const dependency = homes.length === 0 ? libraryDependency(productFolder(), platform) : undefined;
  if (dependency !== undefined) homes = homesOf(librariesIn(fetchPackage(dependency, cure), platform));
  const need = choice === undefined ? needOf() : { release: Number(choice), isExact: true };
  const home = homes.find((each) => meets(featureRelease(each), need)) ?? (choice ? undefined : homes.at(-1));
  if (home !== undefined) return home;
  throw new CommandError(`there is no class library ${choice ? `of Java ${choice} ` : ""}for ${hosts} here: ${cure}`);
}

/** Has npm fetch a package that is for another host, as "name@version". The folder lasts as long as this process. */
export function fetchPackage(specification: string, cure: string): string {
  const scratch = mkdtempSync(join(tmpdir(), "cortado-bundle-"));
  process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));
  process.stderr.write(`Fetching ${specification}\n`);
  const place = ["--prefix", scratch, "--global=false", "--dry-run=false", "--no-save", "--prefer-offline"];
  try {
    // Only `--force` lets npm install what its own host cannot run.
    npm(["install", specification, "--force", "--ignore-scripts", "--no-audit", "--no-fund", ...place]);
  } catch (error) {
    throw new CommandError(`cannot fetch ${specification} (${(error as Error).message}): ${cure}`);
  }
  return join(scratch, "node_modules", specification.slice(0, specification.lastIndexOf("@")));
}
