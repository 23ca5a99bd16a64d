// The applications come from Debian and npm. They are unpacked once into the user's cache, and never installed.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { tool } from "./process.mjs";

export const CACHE = path.resolve(process.env.XDG_CACHE_HOME || path.join(os.homedir(), ".cache"), "jvm-apps");

const UNPACKERS = {
  debian(name, folder) {
    try {
      tool(folder, "apt-get", "download", name);
    } catch (error) {
      throw new Error(`${error.message} (if the package lists are stale, run apt-get update)`);
    }
    tool(folder, "dpkg-deb", "-x", fs.readdirSync(folder)[0], "package");
  },
  npm(name, folder) {
    tool(folder, "npm", "pack", "--ignore-scripts", name);
    tool(folder, "tar", "-xzf", fs.readdirSync(folder)[0]);
  },
};

/** Puts a package's files in CACHE/name, whole or not at all. */
export function fetchPackage(registry, name) {
  const target = path.join(CACHE, name);
  if (fs.existsSync(target)) return;
  console.error(`fetching ${name}`);
  fs.mkdirSync(path.dirname(target), { recursive: true });
  const folder = fs.mkdtempSync(path.join(CACHE, ".fetch-"));
  try {
    UNPACKERS[registry](name, folder);
    if (!fs.existsSync(target)) fs.renameSync(path.join(folder, "package"), target);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

export const isFolder = (file) => fs.statSync(file, { throwIfNoEntry: false })?.isDirectory();

/** The real paths in the cache that match a pattern, in which * stands for any part of a name. */
export function glob(pattern) {
  let found = [CACHE];
  for (const part of pattern.split("/")) {
    const regex = new RegExp(`^${part.replace(/[^\w*]/g, "\\$&").replaceAll("*", ".*")}$`);
    const matches = (folder) => fs.readdirSync(folder).filter((name) => regex.test(name));
    found = found.filter(isFolder).flatMap((folder) =>
      matches(folder)
        .sort()
        .map((name) => path.join(folder, name)),
    );
  }
  found = found.filter((file) => fs.existsSync(file)).map((file) => fs.realpathSync(file));
  if (found.length === 0) throw new Error(`nothing in ${CACHE} matches ${pattern}`);
  return found;
}
