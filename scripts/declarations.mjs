// Makes one file of declarations from the files that an entry point re-exports. Nothing internal is published.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const TSC = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
// `npm run typecheck` does the checking, which would take longer than the rest of the build.
const FLAGS =
  "--ignoreConfig --lib esnext --noCheck --noResolve --declaration --emitDeclarationOnly --stripInternal".split(" ");

export function declarations(entry) {
  const names = [...readFileSync(entry, "utf8").matchAll(/ from "\.\/(.+)\.ts"/g)].map((match) => match[1]);
  const folder = mkdtempSync(join(tmpdir(), "cortado-declarations-"));
  try {
    const sources = names.map((name) => join(dirname(entry), `${name}.ts`));
    execFileSync(process.execPath, [TSC, ...FLAGS, "--outDir", folder, ...sources], { stdio: "inherit" });
    const text = names.map((name) => readFileSync(join(folder, `${name}.d.ts`), "utf8")).join("");
    return `/// <reference types="node" />\n${text.replace(/^import .* from "\.\/.*\n/gm, "")}`;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
