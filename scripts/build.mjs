// Bundles the product into dist/, or into the folder given as the first argument.
import { chmodSync } from "node:fs";
import { buildSync } from "esbuild";

const outdir = process.argv[2] ?? "dist";

// One CommonJS file: Node starts it sooner than ES modules, and bundling turns enum members into literals.
buildSync({
  entryPoints: { cortado: "src/cli/main.ts" },
  outdir,
  outExtension: { ".js": ".cjs" },
  bundle: true,
  packages: "external",
  platform: "node",
  target: "node20",
  format: "cjs",
  banner: { js: "#!/usr/bin/env node" },
  logLevel: "warning",
});
chmodSync(`${outdir}/cortado.cjs`, 0o755);
