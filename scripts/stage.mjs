// Stages a release as npm's native tools do: `cortado` has the code, and optional dependencies on one package of class
// libraries for each platform, of which npm installs only the host's. Nothing is published.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { planLibraries, reportingFailure } from "./libraries.mjs";
import { ifInstalled, noLibraryMark, pathsBeside, TRACED_PACKAGES } from "./shipping.mjs";
import { loadSource } from "./source.mjs";

const { libraryPackage, PLATFORMS } = loadSource("host/node/carried.ts");
const { copyTree } = loadSource("host/node/copy-tree.ts");
const { npm } = loadSource("tools/npm.ts");

const ALL = Object.keys(PLATFORMS);
const USAGE = `Usage: npm run stage -- [--out <folder>] [--platform ${ALL.join("|")}] [--no-tarballs]`;
const OPTIONS = {
  out: { type: "string", default: "build/stage" },
  platform: { type: "string", multiple: true, default: ALL },
  "no-tarballs": { type: "boolean" },
};
/** The file of a library's package that names each library for tracers. */
const TRACED = { first: "traced-files.cjs", newer: "traced-newer.cjs" };
const NEVER_RUN = "// Never run. File tracers read here what Cortado needs at run time.\n";

const { scripts, devDependencies, ...manifest } = JSON.parse(fs.readFileSync("package.json", "utf8"));
const { name, version } = manifest;

function fail(message) {
  console.error(`Error: ${message}`);
  process.exit(1);
}

function readOptions() {
  try {
    const { values } = parseArgs({ options: OPTIONS });
    const unknown = values.platform.find((platform) => !ALL.includes(platform));
    return unknown === undefined ? values : fail(`There is no platform ${unknown}.\n${USAGE}`);
  } catch (error) {
    return fail(`${error.message}\n${USAGE}`);
  }
}

function write(folder, files) {
  for (const [file, contents] of Object.entries(files))
    fs.writeFileSync(
      join(folder, file),
      typeof contents === "string" ? contents : `${JSON.stringify(contents, null, 2)}\n`,
    );
}

function stageCode(folder) {
  const dist = join(folder, "dist");
  execFileSync(process.execPath, ["scripts/build.mjs", dist], { stdio: "inherit" });
  fs.rmSync(join(dist, noLibraryMark));
  for (const [kind, file] of Object.entries(TRACED_PACKAGES)) {
    const lines = ALL.map((platform) => `${ifInstalled(`${libraryPackage(platform)}/${TRACED[kind]}`)}\n`);
    write(dist, { [file]: NEVER_RUN + lines.join("") });
  }
  for (const file of ["LICENSE", "README.md"]) fs.copyFileSync(file, join(folder, file));
  const optionalDependencies = Object.fromEntries(ALL.map((platform) => [libraryPackage(platform), version]));
  write(folder, { "package.json": { ...manifest, optionalDependencies } });
}

function stageLibraries(folder, platform, build) {
  const { hosts, os } = PLATFORMS[platform];
  const { first, newer } = build(folder);
  const description = `OpenJDK's class libraries for Cortado on ${hosts}`;
  write(folder, {
    "package.json": {
      name: libraryPackage(platform),
      version,
      description,
      license: "GPL-2.0-only WITH Classpath-exception-2.0",
      // No `cpu`: a class library has no machine code.
      os: [os],
      // The peer is what lets a library's commands find Cortado in pnpm's layout.
      peerDependencies: { [name]: version },
      peerDependenciesMeta: { [name]: { optional: true } },
    },
    "README.md": `${description}. The package \`${name}\` installs this one. The licence is in each library's \`legal\` folder.\n`,
    "cortado.cjs": `// Each library's commands start the launcher that lies beside the library.\nrequire("${name}/dist/cortado.cjs");\n`,
    [TRACED.first]: `${NEVER_RUN}module.exports = ${pathsBeside([first, "cortado.cjs"])};\n`,
    [TRACED.newer]: `${NEVER_RUN}module.exports = ${pathsBeside([newer, "cortado.cjs"])};\n`,
  });
}

const options = readOptions();
const out = resolve(options.out);
reportingFailure(() => {
  // In the order in which to publish them. Every JDK is found before anything is built.
  const packages = {
    ...Object.fromEntries(
      options.platform.map((platform) => {
        const build = planLibraries(platform, { isForPublishing: true });
        return [libraryPackage(platform), (folder) => stageLibraries(folder, platform, build)];
      }),
    ),
    [name]: stageCode,
    "cortado-java": (folder) => copyTree("packages/cortado-java", folder),
  };
  const mark = join(out, ".staged");
  if (fs.existsSync(out) && fs.readdirSync(out).length > 0 && !fs.existsSync(mark))
    fail(`${out} is neither empty nor an earlier stage.`);
  fs.mkdirSync(out, { recursive: true });
  fs.writeFileSync(mark, "");
  for (const [packageName, stage] of Object.entries(packages)) {
    const folder = join(out, packageName);
    for (const stale of [folder, `${folder}-${version}.tgz`]) fs.rmSync(stale, { recursive: true, force: true });
    fs.mkdirSync(folder);
    stage(folder);
    if (options["no-tarballs"]) console.log(folder);
    else console.log(join(out, JSON.parse(npm(["pack", "--json", "--pack-destination", out], folder))[0].filename));
  }
});
