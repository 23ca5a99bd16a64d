// Writes the folder of an npm package: `bin` has the command, `app` the program, and `runtime` the VM and its library.
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { join, posix } from "node:path";
import { dependencies, engines } from "../../../package.json";
import { BUNDLE_MARK, libraryFolder } from "../../host/node/carried.ts";
import { productFolder } from "../../host/node/library.ts";
import { noLibraryMark } from "../../host/node/shipping.json";
import { CommandError, warn } from "../command.ts";
import { copyTree, type Library } from "../linker/link.ts";
import type { ModuleGraph } from "../linker/module-graph.ts";
import { type Application, contains } from "./application.ts";

export interface Bundle {
  readonly application: Application;
  readonly library: Library;
  readonly modules: ModuleGraph;
  /** Each of these three has a default, or keeps its value from an earlier bundle in the same folder. */
  readonly name: string | undefined;
  readonly version: string | undefined;
  readonly command: string | undefined;
  readonly javaOptions: readonly string[];
  /** Gets the new folders of the program and the library before anything is replaced, and throws to refuse them. */
  readonly check: (appFolder: string, javaHome: string) => void;
}

interface Manifest {
  name?: string;
  version?: string;
  bin?: Record<string, string> | string;
  engines?: Record<string, string>;
  files?: string[];
  dependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
}

const EMBEDDED_FOLDER = libraryFolder("linux");
const SCRIPT = "bin/start.cjs";
const FOLDERS = ["bin", "app", "runtime"];
/** What belongs to the bundler, and is replaced. */
const GENERATED = [SCRIPT, "app", "runtime"];
/** The built files that `cortado` does not need: the API and the other commands. */
const NOT_THE_VM = /^(cortado-|api\.|index\.|inspector\.|java-)|\.d\.[cm]?ts$/;

/** Writes the package, and gives the name of its command. A failure leaves `out` as it was. */
export function writePackage(bundle: Bundle, out: string): string {
  const earlier = earlierManifest(out);
  const inside = bundle.application.archives.find(({ location }) => contains(location, out));
  if (inside) throw new CommandError(`${out} is inside ${inside.location}, which is to be bundled`);
  const name = bundle.name ?? earlier.name ?? bundle.application.name;
  const commands = typeof earlier.bin === "object" ? { ...earlier.bin } : {};
  const earlierCommand = Object.keys(commands).find((each) => posix.normalize(commands[each]) === SCRIPT);
  const command = bundle.command ?? earlierCommand ?? name.replace(/^@.*\//, "");
  if (earlierCommand !== undefined && earlierCommand !== command) delete commands[earlierCommand];
  const manifest = {
    name,
    version: bundle.application.version,
    description: `The ${command} command, which needs no installed Java`,
    ...earlier,
    ...(bundle.name && { name }),
    ...(bundle.version && { version: bundle.version }),
    bin: { ...commands, [command]: SCRIPT },
    files: [...new Set([...FOLDERS, ...(earlier.files ?? [])])],
    engines: { ...earlier.engines, node: stricterRange(earlier.engines?.node, engines.node) },
    dependencies: { ...earlier.dependencies, ...dependencies },
  };

  const created = mkdirSync(out, { recursive: true });
  const draft = mkdtempSync(join(out, ".draft-"));
  try {
    writeFolders(bundle, draft);
    bundle.check(join(draft, "app"), join(draft, "runtime", EMBEDDED_FOLDER));
  } catch (error) {
    rmSync(created ?? draft, { recursive: true, force: true });
    throw error;
  }
  mkdirSync(join(out, "bin"), { recursive: true });
  for (const path of GENERATED) {
    rmSync(join(out, path), { recursive: true, force: true });
    renameSync(join(draft, path), join(out, path));
  }
  rmSync(draft, { recursive: true });
  writeFileSync(join(out, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  if (!existsSync(join(out, "README.md"))) writeFileSync(join(out, "README.md"), readme(name, command));
  copyDependencies(Object.keys(dependencies), productFolder(), join(out, "node_modules"));
  return command;
}

/** Compares two ranges of Node's versions by the first major version that each names. */
function stricterRange(users: string | undefined, ours: string): string {
  const lowest = (range: string): number => Number(/\d+/.exec(range)?.[0] ?? 0);
  return users !== undefined && lowest(users) >= lowest(ours) ? users : ours;
}

function earlierManifest(out: string): Manifest {
  if (!existsSync(out) || readdirSync(out).every((name) => name.startsWith("."))) return {};
  if (!existsSync(join(out, "runtime", EMBEDDED_FOLDER)) || !existsSync(join(out, SCRIPT))) {
    throw new CommandError(`${out} is neither empty nor an earlier bundle`);
  }
  return readManifest(out);
}

function readManifest(folder: string): Manifest {
  const path = join(folder, "package.json");
  try {
    return JSON.parse(readFileSync(path, "utf8")) as Manifest;
  } catch (error) {
    throw new CommandError(`cannot read ${path}: ${(error as Error).message}`);
  }
}

function writeFolders({ application, library, modules, javaOptions }: Bundle, root: string): void {
  for (const { location } of application.archives) copyTree(location, join(root, "app", application.placeOf(location)));
  for (const file of readdirSync(productFolder(), { withFileTypes: true })) {
    if (file.isFile() && !NOT_THE_VM.test(file.name) && file.name !== noLibraryMark)
      copyTree(join(productFolder(), file.name), join(root, "runtime", file.name));
  }
  copyTree(join(productFolder(), "../LICENSE"), join(root, "runtime/LICENSE"));
  writeFileSync(join(root, "runtime", BUNDLE_MARK), "cortado-bundle wrote this folder, and replaces it.\n");
  const warning = library.link(modules, join(root, "runtime", EMBEDDED_FOLDER));
  if (warning !== undefined) warn(warning);

  const start = application.runsAsJar ? '"-jar", path' : `"-cp", path, ${JSON.stringify(application.mainClass)}`;
  const lines = [
    "#!/usr/bin/env node",
    'const { delimiter, join } = require("node:path");',
    `const path = ${JSON.stringify(application.classPath)}.map((file) => join(__dirname, "../app", file)).join(delimiter);`,
    `process.argv.splice(2, 0, ${[...javaOptions.map((option) => JSON.stringify(option)), start].join(", ")});`,
    'require("../runtime/cortado.cjs");',
  ];
  mkdirSync(join(root, "bin"));
  writeFileSync(join(root, SCRIPT), `${lines.join("\n")}\n`, { mode: 0o755 });
}

/**
 * Copies the VM's dependencies, so that the folder runs as it is. npm does not publish the copies, and installs the
 * right ones for each user's machine.
 */
function copyDependencies(names: string[], dependent: string, target: string): void {
  const { resolve } = createRequire(join(dependent, "package.json"));
  for (const name of names) {
    const found = resolve
      .paths(name)
      ?.map((folder) => join(folder, name))
      .find(existsSync);
    if (found === undefined || existsSync(join(target, name))) continue;
    copyTree(found, join(target, name));
    const manifest = readManifest(found);
    const needed = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });
    copyDependencies(needed, realpathSync(found), target);
  }
}

const readme = (name: string, command: string): string => `# ${name}

    npm install --global ${name}
    ${command}

This is a Java program, but it needs only Node.js. The package carries Cortado, a Java virtual machine under the MIT
licence (\`runtime/LICENSE\`), and parts of OpenJDK's class library, under the GPL version 2 with the Classpath exception
(\`runtime/${EMBEDDED_FOLDER}/legal\`). \`runtime/${EMBEDDED_FOLDER}/release\` names the build of OpenJDK that they come from.
`;
