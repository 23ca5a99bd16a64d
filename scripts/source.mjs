// Lets a script use a module of the product, which is TypeScript.
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { compileFunction } from "node:vm";
import { buildSync } from "esbuild";

/** The exports of the module at `path` under src/. */
export function loadSource(path) {
  const [{ text }] = buildSync({
    entryPoints: [fileURLToPath(new URL(`../src/${path}`, import.meta.url))],
    bundle: true,
    platform: "node",
    format: "cjs",
    write: false,
  }).outputFiles;
  const module = {};
  compileFunction(text, ["module", "require"])(module, createRequire(import.meta.url));
  return module.exports;
}
