// koffi, the one way from JavaScript to machine code.

import { existsSync, realpathSync } from "node:fs";
import { dirname, join, toNamespacedPath } from "node:path";
import type { Obstacle } from "../machine-code.ts";
import { usesMusl } from "./musl.ts";

export type Koffi = typeof import("koffi");

const ADDON_PACKAGE = `@koromix/koffi-${process.platform}-${process.arch}`;
const REINSTALL = `Run "npm install" on ${process.platform === "win32" ? "Windows" : "x86-64 Linux"} without --omit=optional, and keep "cortado" external to any bundler`;

/** The addon is the process's, whichever VM asks first, and so is the failure to load it. */
let loaded: Koffi | undefined;
let failure: Error | undefined;
/** Why the usual addon did not open, if it is there. */
let addonFailure: Error | undefined;

/** Throws where koffi is not installed, or has no addon for this machine. */
export function loadKoffi(): Koffi {
  if (failure !== undefined) throw failure;
  try {
    loaded ??= openPrebuilt() ?? (requireUnseen("koffi") as Koffi);
    return loaded;
  } catch (error) {
    failure = error as Error;
    throw error;
  }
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
 * Loads a package out of sight of bundlers and file tracers. Bundlers part koffi's loader from its addon, and
 * @vercel/nft fails on that loader in a folder that pnpm has laid out.
 */
function requireUnseen(name: string): unknown {
  const { createRequire }: typeof import("node:module") = require("node:module");
  return createRequire(join(__dirname, "index.js"))(name);
}

/**
 * koffi's own loader spends three times as long on choosing the addon as on opening it, and adds only deprecated names.
 * So this opens the usual one, and leaves any other case to that loader.
 */
function openPrebuilt(): Koffi | undefined {
  const { platform, arch } = process;
  const folder = platform === "linux" || platform === "win32" ? findAddonPackage() : undefined;
  if (folder === undefined) return undefined;
  try {
    const addon = { exports: {} as Koffi };
    // musl may open the build for glibc too, and miss a symbol only at a call.
    const path = `${folder}/${platform === "linux" && usesMusl() ? "musl" : platform}_${arch}/koffi.node`;
    process.dlopen(addon, toNamespacedPath(path));
    return addon.exports.version.startsWith("3.") ? addon.exports : undefined;
  } catch (error) {
    addonFailure = error as Error;
    return undefined;
  }
}

/** Package managers put the addon beside koffi. A file tracer ships the addon alone. */
function findAddonPackage(): string | undefined {
  if (typeof __dirname !== "string") return undefined;
  for (let folder = __dirname; ; folder = dirname(folder)) {
    const koffi = `${folder}/node_modules/koffi`;
    const addon = `${dirname(existsSync(koffi) ? realpathSync.native(koffi) : koffi)}/${ADDON_PACKAGE}`;
    if (existsSync(addon)) return addon;
    if (folder === dirname(folder)) return undefined;
  }
}
