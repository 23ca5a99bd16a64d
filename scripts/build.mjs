// Bundles the product into dist/, or into the folder given as the first argument.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";
import { commandBundles } from "./command.mjs";
import { declarations } from "./declarations.mjs";
import {
  API_BANNER,
  FIRST_FOLDERS,
  NEWEST_ENTRY,
  noLibraryMark,
  TRACED_FILES,
  TRACED_NEWEST,
  TRACER_FOOTER,
} from "./shipping.mjs";

const outdir = process.argv[2] ?? "dist";
/** Stands for the build's id until the bundles have been hashed. */
const UNKNOWN_ID = "cortado-build-id";

// Bundling also turns enum members into literals.
const SETTINGS = {
  bundle: true,
  write: false,
  packages: "external",
  platform: "node",
  target: "node20",
  // Names stay, for stack traces and profiles.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 160,
  define: { CORTADO_BUILD: JSON.stringify(UNKNOWN_ID) },
  logLevel: "warning",
};

// CommonJS, because Node starts it sooner than ES modules.
const bundle = (entry, options = {}) =>
  buildSync({ ...SETTINGS, entryPoints: [entry], format: "cjs", ...options }).outputFiles[0].text;

const footer = { js: TRACER_FOOTER };
const files = {
  "cortado.cjs": bundle("src/cli/start.ts", { banner: { js: "#!/usr/bin/env node" }, footer }),
  "cortado-bundle.cjs": bundle("src/tools/bundle/main.ts", { banner: { js: "#!/usr/bin/env node" } }),
  "cortado-types.cjs": bundle("src/tools/types/main.ts", { banner: { js: "#!/usr/bin/env node" } }),
  ...(await commandBundles(SETTINGS)),
  "cortado-inspect.cjs": '#!/usr/bin/env node\nrequire("./inspector.cjs").command();\n',
  // For cortado-java, which writes java.exe where npm has put its shims.
  "cortado-starter.cjs": bundle("src/cpu/x86/windows/starter.ts"),
  "inspector.cjs": bundle("src/inspect/index.ts"),
  "api.cjs": bundle("src/api/index.ts", { external: ["./inspector.cjs"], banner: { js: API_BANNER }, footer }),
  // One copy serves both kinds of module, so that `instanceof JavaError` holds across them.
  "api.mjs": 'export * from "./api.cjs";\n',
  "traced-files.cjs": TRACED_FILES,
  [NEWEST_ENTRY]: TRACED_NEWEST,
  "java-25.d.cts": "export {};\n",
  "api.d.cts": declarations("src/api/index.ts"),
  "api.d.mts": 'export * from "./api.cjs";\n',
};

// The id keys the cache folder's files.
const id = createHash("sha256").update(Object.values(files).join()).digest("hex").slice(0, UNKNOWN_ID.length);
mkdirSync(outdir, { recursive: true });
for (const [name, text] of Object.entries(files)) {
  const path = `${outdir}/${name}`;
  writeFileSync(`${path}.draft`, text.replaceAll(UNKNOWN_ID, id), { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  renameSync(`${path}.draft`, path);
}
// library.mjs takes the mark away again.
if (!FIRST_FOLDERS.some((name) => existsSync(`${outdir}/${name}`)))
  writeFileSync(
    `${outdir}/${noLibraryMark}`,
    "This build has no class library of its own, and runs on an installed one.\n",
  );
