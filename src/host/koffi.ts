// koffi, the one way from JavaScript to machine code.
import { existsSync, realpathSync } from "node:fs";
import { dirname } from "node:path";

export type Koffi = typeof import("koffi");

const PREBUILT = "@koromix/koffi-linux-x64/linux_x64/koffi.node";

/** The addon is the process's, whichever VM asks first. */
let loaded: Koffi | undefined;

/** Throws where koffi is not installed, or has no addon for this machine. */
export function loadKoffi(): Koffi {
  loaded ??= openPrebuilt() ?? (require("koffi") as Koffi);
  return loaded;
}

/**
 * koffi's own loader spends three times as long on choosing the addon as on opening it, and adds only deprecated names.
 * So this opens the usual one, where package managers put it beside koffi, and leaves any other case to that loader.
 */
function openPrebuilt(): Koffi | undefined {
  if (process.platform !== "linux" || process.arch !== "x64") return undefined;
  try {
    let folder = __dirname;
    for (; !existsSync(`${folder}/node_modules/koffi`); folder = dirname(folder)) if (folder === "/") return undefined;
    const addon = { exports: {} as Koffi };
    process.dlopen(addon, `${dirname(realpathSync.native(`${folder}/node_modules/koffi`))}/${PREBUILT}`);
    return addon.exports.version.startsWith("3.") ? addon.exports : undefined;
  } catch {
    return undefined;
  }
}
