// koffi's addons for other hosts. npm installs only this machine's.
import fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { run, store, stored } from "./store.mjs";

const MODULES = fileURLToPath(new URL("../../node_modules", import.meta.url));

/** Puts the addon for a host such as "win32-x64" beside this machine's, in the project's `node_modules` or in another. */
export function addKoffi(host, modules = MODULES) {
  const name = `@koromix/koffi-${host}`;
  const target = join(modules, name);
  if (fs.existsSync(target)) return;
  const { version } = JSON.parse(fs.readFileSync(join(modules, "koffi/package.json"), "utf8"));
  const key = `koffi-${host}-${version}`;
  const folder =
    stored(key) ??
    store(key, `${name} ${version}`, (cwd) => {
      const tarball = run("npm", ["pack", "--silent", "--ignore-scripts", `${name}@${version}`], { cwd }).trim();
      run("tar", ["-xzf", tarball], { cwd });
    });
  fs.cpSync(join(folder, "package"), target, { recursive: true });
}
