// Copies the VM's dependencies into a bundle, so that its folder runs as it is. npm does not publish the copies, and
// installs the right ones for each user's machine.
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { dependencies } from "../../../package.json";
import { productFolder } from "../../host/node/library.ts";
import { CommandError } from "../command.ts";
import { fetchPackage, OWN_HOST } from "./hosts.ts";

export interface Manifest {
  name?: string;
  version?: string;
  bin?: Record<string, string> | string;
  engines?: Record<string, string>;
  files?: string[];
  dependencies?: Record<string, string>;
}

export function readJson<Contents>(path: string): Contents {
  try {
    return JSON.parse(readFileSync(path, "utf8")) as Contents;
  } catch (error) {
    throw new CommandError(`cannot read ${path}: ${(error as Error).message}`);
  }
}

const manifestIn = (folder: string): Manifest => readJson(join(folder, "package.json"));

export const addonOf = (host: string): string => `@koromix/koffi-${host}`;

function installed(name: string, dependent: string): string | undefined {
  const folders = createRequire(join(dependent, "package.json")).resolve.paths(name) ?? [];
  const found = folders.map((folder) => join(folder, name)).find(existsSync);
  return found && realpathSync(found);
}

/** The packages that the folder `modules` lacks, each with the folder to copy. koffi's addons for other hosts may be fetched. */
export function missingDependencies(modules: string, hosts: readonly string[]): Map<string, string> {
  const missing = new Map<string, string>();
  const add = (names: string[], dependent: string): void => {
    for (const name of names) {
      const found = installed(name, dependent);
      if (found === undefined || missing.has(name) || existsSync(join(modules, name))) continue;
      missing.set(name, found);
      add(Object.keys(manifestIn(found).dependencies ?? {}), found);
    }
  };
  add(Object.keys(dependencies), productFolder());

  const koffi = missing.get("koffi") ?? join(modules, "koffi");
  if (!existsSync(koffi)) return missing;
  // An addon serves only its own version of koffi, and an earlier bundle keeps the koffi that it has.
  const { version } = manifestIn(koffi);
  for (const host of hosts) {
    const name = addonOf(host);
    if (existsSync(join(modules, name))) continue;
    const found = installed(name, installed("koffi", productFolder()) ?? productFolder());
    if (found !== undefined && manifestIn(found).version === version) missing.set(name, found);
    // This host's own addon is absent only where the user has left it out, and the VM then says so itself.
    else if (host !== OWN_HOST)
      missing.set(
        name,
        fetchPackage(`${name}@${version}`, `install it with npm's --force, or leave ${host} out of --hosts`),
      );
  }
  return missing;
}
