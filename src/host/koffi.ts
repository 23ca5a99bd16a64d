// koffi, the one way from JavaScript to machine code.
import { existsSync, realpathSync } from "node:fs";
import { dirname } from "node:path";

export type Koffi = typeof import("koffi");

const ADDON_PACKAGE = "@koromix/koffi-linux-x64";
const PREBUILT = `${ADDON_PACKAGE}/linux_x64/koffi.node`;
const REINSTALL =
  'Run "npm install" on x86-64 Linux without --omit=optional, and keep "cortado" external to any bundler';

/** The addon is the process's, whichever VM asks first, and so is the failure to load it. */
let loaded: Koffi | undefined;
let failure: Error | undefined;
/** Why the usual addon did not open, if it is there. */
let addonFailure: Error | undefined;

/** Throws where koffi is not installed, or has no addon for this machine. */
export function loadKoffi(): Koffi {
  if (failure !== undefined) throw failure;
  try {
    loaded ??= openPrebuilt() ?? (require("koffi") as Koffi);
    return loaded;
  } catch (error) {
    failure = error as Error;
    throw error;
  }
}

/** What keeps a host from running generated code, in words for the user. */
export interface Obstacle {
  readonly cause: string;
  readonly cure: string;
}

/** Why `loadKoffi` has failed. Its errors say little: koffi's loader swallows the addon's own. */
export function koffiObstacle(): Obstacle {
  const { code, message } = (addonFailure ?? failure ?? {}) as Partial<NodeJS.ErrnoException>;
  if (code === "ERR_DLOPEN_DISABLED") {
    const cure = "Start Node without --no-addons, or with --allow-addons if it has a permission model";
    return { cause: "Node may not load addons", cure };
  }
  if (code === "MODULE_NOT_FOUND") return { cause: "the package koffi is not installed", cure: REINSTALL };
  if (addonFailure !== undefined)
    return { cause: `koffi's addon does not load (${message?.split("\n")[0]})`, cure: REINSTALL };
  return { cause: `koffi's addon, the package ${ADDON_PACKAGE}, is missing`, cure: REINSTALL };
}

/**
 * koffi's own loader spends three times as long on choosing the addon as on opening it, and adds only deprecated names.
 * So this opens the usual one, where package managers put it beside koffi, and leaves any other case to that loader.
 */
function openPrebuilt(): Koffi | undefined {
  if (process.platform !== "linux" || process.arch !== "x64") return undefined;
  let path: string | undefined;
  try {
    let folder = __dirname;
    for (; !existsSync(`${folder}/node_modules/koffi`); folder = dirname(folder))
      if (folder === dirname(folder)) return undefined;
    const addon = { exports: {} as Koffi };
    path = `${dirname(realpathSync.native(`${folder}/node_modules/koffi`))}/${PREBUILT}`;
    process.dlopen(addon, path);
    return addon.exports.version.startsWith("3.") ? addon.exports : undefined;
  } catch (error) {
    if (path !== undefined && existsSync(path)) addonFailure = error as Error;
    return undefined;
  }
}
