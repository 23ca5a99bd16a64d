// Unpacks conda-forge's builds for other platforms, which Debian does not have.
import fs from "node:fs";
import { join } from "node:path";
import { findProgram, run, store, stored, Unavailable } from "./store.mjs";

/** The store's folder `name`, with that one package in it and nothing that the package depends on. */
export function condaPackage(name, platform, specification) {
  if (stored(name)) return join(stored(name), "package");
  if (findProgram("micromamba") === undefined)
    throw new Unavailable(`Install micromamba, which fetches ${specification} for ${platform}.`);
  const folder = store(name, `${specification} for ${platform}`, (root) => {
    const scratch = join(root, "mamba");
    const source = ["--override-channels", "--channel", "conda-forge", "--platform", platform];
    const places = ["--root-prefix", scratch, "--prefix", join(root, "package")];
    run("micromamba", ["create", "--yes", "--no-deps", ...places, ...source, specification]);
    fs.rmSync(scratch, { recursive: true });
  });
  return join(folder, "package");
}
