// Writes the folder of an npm package: `bin` has the command, `app` the program, and `runtime` the VM, with a
// class library for each platform among the bundle's hosts.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import { dependencies, engines } from "../../../package.json";
import { BUNDLE_MARK, libraryFolder, OWN_PLATFORM } from "../../host/node/carried.ts";
import { copyTree } from "../../host/node/copy-tree.ts";
import { productFolder } from "../../host/node/library.ts";
import { noLibraryMark } from "../../host/node/shipping.json";
import { JDK_COMMANDS } from "../../vm/commands.ts";
import { CommandError, warn } from "../command.ts";
import type { Library } from "../linker/link.ts";
import type { ModuleGraph } from "../linker/module-graph.ts";
import { type Application, contains } from "./application.ts";
import { addonOf, type Manifest, missingDependencies, readJson } from "./dependencies.ts";
import { KNOWN_HOSTS, OWN_HOST, platformOf } from "./hosts.ts";

/** What a bundle takes from one platform's library. */
export interface Cut {
  readonly library: Library;
  readonly modules: ModuleGraph;
}

export interface Bundle {
  readonly application: Application;
  readonly hosts: readonly string[];
  readonly cuts: readonly Cut[];
  /** Each of these three has a default, or keeps its value from an earlier bundle in the same folder. */
  readonly name: string | undefined;
  readonly version: string | undefined;
  readonly command: string | undefined;
  readonly javaOptions: readonly string[];
  /** Gets the new folders of the program and the VM before anything is replaced, and throws to refuse them. */
  readonly check: (appFolder: string, runtimeFolder: string) => void;
}

/** What a bundle remembers for the next run of the bundler. */
interface Notes {
  readonly hosts: readonly string[];
  /** The command's program for Windows, if the bundler has written one. */
  readonly starter?: string;
}

const NOTES = "runtime/bundle.json";
const SCRIPT = "bin/start.cjs";
const FOLDERS = ["bin", "app", "runtime"];
/** What belongs to the bundler, and is replaced. */
const GENERATED = [SCRIPT, "app", "runtime"];
/** The built files that `cortado` does not need: the API and the other commands. */
const NOT_THE_VM = /^(cortado-|api\.|index\.|inspector\.|java-)|\.d\.[cm]?ts$/;

/** Writes the package, and gives the name of its command. A failure leaves `out` as it was. */
export function writePackage(bundle: Bundle, out: string): string {
  const earlier = earlierManifest(out);
  const earlierStarter = notesOf(out)?.starter;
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

  const starter = starterFor(bundle, `bin/${command}.exe`, out, earlierStarter);
  const packages = missingDependencies(join(out, "node_modules"), bundle.hosts);

  const created = mkdirSync(out, { recursive: true });
  const draft = mkdtempSync(join(out, ".draft-"));
  try {
    writeFolders(bundle, draft);
    if (starter !== undefined)
      writeFileSync(join(draft, starter), JDK_COMMANDS.windowsStarter(posix.basename(SCRIPT)), { mode: 0o755 });
    writeFileSync(join(draft, NOTES), `${JSON.stringify({ hosts: bundle.hosts, starter } satisfies Notes)}\n`);
    bundle.check(join(draft, "app"), join(draft, "runtime"));
    mkdirSync(join(out, "bin"), { recursive: true });
    exchange(
      [...new Set([...GENERATED, earlierStarter, starter])].filter((path) => path !== undefined),
      draft,
      out,
    );
  } catch (error) {
    rmSync(created ?? draft, { recursive: true, force: true });
    throw error;
  }
  writeFileSync(join(out, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  if (!existsSync(join(out, "README.md"))) writeFileSync(join(out, "README.md"), readme(name, command));
  for (const [dependency, folder] of packages) copyTree(folder, join(out, "node_modules", dependency));
  rmSync(draft, { recursive: true });
  return command;
}

/** Puts the draft's version of each path in `out`, or none of them: Windows moves no folder with an open file in it. */
function exchange(paths: readonly string[], draft: string, out: string): void {
  const moves = [
    ...paths.map((path, index) => [join(out, path), join(draft, `earlier-${index}`)]),
    ...paths.map((path) => [join(draft, path), join(out, path)]),
  ].filter(([from]) => existsSync(from));
  let done = 0;
  try {
    for (; done < moves.length; done++) renameSync(moves[done][0], moves[done][1]);
  } catch (error) {
    for (const [from, to] of moves.slice(0, done).reverse()) renameSync(to, from);
    throw new CommandError(`cannot replace the bundle in ${out}, which may be running: ${(error as Error).message}`);
  }
}

/** `path`, if the bundle is to have a program there. npm's shims serve only callers that have a shell. */
function starterFor({ hosts }: Bundle, path: string, out: string, earlier: string | undefined): string | undefined {
  if (!hosts.some((host) => platformOf(host) === "windows")) return undefined;
  if (path === earlier || !existsSync(join(out, path))) return path;
  warn(`keeping your own ${path}, in place of the command's program for Windows`);
  return undefined;
}

function notesOf(out: string): Notes | undefined {
  if (!existsSync(join(out, NOTES))) return undefined;
  const { hosts, starter } = readJson<Partial<Notes> | null>(join(out, NOTES)) ?? {};
  const isSound = Array.isArray(hosts) && hosts.length > 0 && hosts.every((host) => /^\w+-\w+$/.test(host));
  if (isSound && (starter === undefined || /^bin\/[\w.+-]+\.exe$/.test(starter))) return { hosts, starter };
  throw new CommandError(`${join(out, NOTES)} is damaged: delete it, and name the --hosts again`);
}

/**
 * The hosts of a bundle for which the user names none: those of the earlier bundle in `out`, or else this one. A bundle of
 * version 0.1.0 has no notes. It has the library for Linux, and the addon of the host that made it.
 */
export function defaultHosts(out: string): readonly string[] {
  const notes = notesOf(out);
  if (notes !== undefined) return notes.hosts;
  if (!existsSync(join(out, "runtime", libraryFolder("linux")))) return [OWN_HOST];
  const makers = KNOWN_HOSTS.filter(
    (host) => platformOf(host) === "linux" && existsSync(join(out, "node_modules", addonOf(host))),
  );
  if (makers.length === 0 && OWN_PLATFORM !== "linux") makers.push("linux-x64");
  return [...new Set([...makers, OWN_HOST])];
}

/** Compares two ranges of Node's versions by the first major version that each names. */
function stricterRange(users: string | undefined, ours: string): string {
  const lowest = (range: string): number => Number(/\d+/.exec(range)?.[0] ?? 0);
  return users !== undefined && lowest(users) >= lowest(ours) ? users : ours;
}

function earlierManifest(out: string): Manifest {
  if (!existsSync(out) || readdirSync(out).every((name) => name.startsWith("."))) return {};
  const hasLibrary = (["linux", "windows"] as const).some((each) =>
    existsSync(join(out, "runtime", libraryFolder(each))),
  );
  if (!hasLibrary || !existsSync(join(out, SCRIPT))) {
    throw new CommandError(`${out} is neither empty nor an earlier bundle`);
  }
  return readJson(join(out, "package.json"));
}

function writeFolders({ application, cuts, javaOptions }: Bundle, root: string): void {
  for (const { location } of application.archives) copyTree(location, join(root, "app", application.placeOf(location)));
  for (const file of readdirSync(productFolder(), { withFileTypes: true })) {
    if (file.isFile() && !NOT_THE_VM.test(file.name) && file.name !== noLibraryMark)
      copyTree(join(productFolder(), file.name), join(root, "runtime", file.name));
  }
  copyTree(join(productFolder(), "../LICENSE"), join(root, "runtime/LICENSE"));
  writeFileSync(join(root, "runtime", BUNDLE_MARK), "cortado-bundle wrote this folder, and replaces it.\n");
  for (const { library, modules } of cuts) {
    const warning = library.link(modules, join(root, "runtime", libraryFolder(library.platform)));
    if (warning !== undefined) warn(warning);
  }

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

const readme = (name: string, command: string): string => `# ${name}

    npm install --global ${name}
    ${command}

This is a Java program, but it needs only Node.js. The package carries Cortado, a Java virtual machine under the MIT
licence (\`runtime/LICENSE\`), and parts of OpenJDK's class library, under the GPL version 2 with the Classpath exception
(\`runtime/java-home*/legal\`). \`runtime/java-home*/release\` names the build of OpenJDK that they come from.
`;
