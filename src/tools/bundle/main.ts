// The `cortado-bundle` command, which turns a Java program into an npm package: the program's JARs, the VM, and a class
// library that is cut down to the modules that the program needs.
import { delimiter, join } from "node:path";
import { libraryFolder, OWN_PLATFORM, PLATFORMS } from "../../host/node/carried.ts";
import type { Need } from "../../host/node/library.ts";
import { needOf } from "../../vm/choice/library.ts";
import { type Launch, LaunchMode } from "../../vm/launch-request.ts";
import { neededRelease } from "../../vm/options/needed-release.ts";
import { outlineOf } from "../../vm/options/vm-arguments.ts";
import { splitClassPath } from "../archives.ts";
import { CommandError, namesIn, runCommand, warn } from "../command.ts";
import type { ModuleGraph } from "../linker/module-graph.ts";
import { Application } from "./application.ts";
import { findUnloadableClass } from "./early-classes.ts";
import { librariesFor, parseHosts } from "./hosts.ts";
import { neededModules } from "./needs.ts";
import { defaultHosts, writePackage } from "./package.ts";
import { tryStart } from "./trial.ts";

const USAGE = `Usage: cortado-bundle <app.jar> --out <folder> [options]

Writes an npm package with a command that runs the JAR, and with the modules of the class library that it needs.

  --out <folder>              an empty or new folder, or an earlier bundle to bring up to date
  --name <name>               the package's name; by default, from the JAR's
  --package-version <version> by default, from the JAR's manifest or name
  --command <name>            the command's name; by default, the package's
  --main-class <class>        in place of the manifest's Main-Class
  -cp, --class-path <path>    more JARs and folders to carry
  --java-option=<option>      start the VM with this, such as -Xmx1g; may be repeated
  --add-modules <names>       carry these modules too, or ALL
  --exclude-modules <names>   leave these out
  --hosts <names>             where it is to run: linux, macos, windows, or one processor's, such as win32-x64;
                              by default, this machine's kind, or the earlier bundle's hosts
  --library <release>|<folder>|installed
                              take the modules from this Java; by default, from the one that would run the JAR;
                              may be repeated, with a folder for Linux and one for Windows
  --skip-checks               write the bundle even if it seems unable to start
`;

const OPTIONS = {
  out: { type: "string" },
  name: { type: "string" },
  "package-version": { type: "string" },
  command: { type: "string" },
  "main-class": { type: "string" },
  "class-path": { type: "string", multiple: true },
  "java-option": { type: "string", multiple: true },
  "add-modules": { type: "string", multiple: true },
  "exclude-modules": { type: "string", multiple: true },
  hosts: { type: "string", multiple: true },
  library: { type: "string", multiple: true },
  "skip-checks": { type: "boolean" },
} as const;

const FORMS = {
  name: [/^(@[a-z\d][a-z\d._-]*\/)?[a-z\d][a-z\d._-]*$/, "an npm name, in lower case"],
  "package-version": [/^\d+\.\d+\.\d+(-[\w.-]+)?(\+[\w.-]+)?$/, "a version such as 1.2.3"],
  command: [/^\w[\w.+-]*$/, "a plain file name"],
} as const;

runCommand(USAGE, OPTIONS, ({ values, positionals }) => {
  if (positionals.length !== 1) throw new CommandError("name one JAR; others go in --class-path");
  if (!values.out) throw new CommandError("--out must name the folder to write");
  for (const [option, [form, description]] of Object.entries(FORMS)) {
    const value = values[option as keyof typeof FORMS];
    if (value !== undefined && !form.test(value)) throw new CommandError(`--${option} must be ${description}`);
  }
  const javaOptions = values["java-option"] ?? [];
  const stray = javaOptions.find((option) => !option.startsWith("-"));
  if (stray !== undefined)
    throw new CommandError(`--java-option takes one word that starts with a dash, not "${stray}"`);

  const classPath = (values["class-path"] ?? []).flatMap(splitClassPath);
  const hosts = values.hosts === undefined ? defaultHosts(values.out) : parseHosts(namesIn(values.hosts));
  const libraries = librariesFor(hosts, (values.library ?? []).filter(Boolean), () =>
    needOfProgram([positionals[0], ...classPath], values["main-class"], javaOptions),
  );
  const [added, excluded] = [namesIn(values["add-modules"]), namesIn(values["exclude-modules"])];
  const unknown = [...added.filter((name) => name !== "ALL"), ...excluded].find(
    (name) => !libraries.some(({ graph }) => graph.has(name)),
  );
  if (unknown) throw new CommandError(`the class library has no module ${unknown}; see cortado --list-modules`);
  const refuseFor = (findProblem: () => string | undefined): void => {
    const problem = values["skip-checks"] ? undefined : findProblem();
    if (problem !== undefined) throw new CommandError(`the bundle of ${positionals[0]} could not start: ${problem}`);
  };
  // The platforms' libraries may be of different releases, which see different classes in a multi-release JAR.
  const cuts = libraries.map((library) => {
    const application = new Application(positionals[0], classPath, values["main-class"], library.release);
    const reasons = neededModules(application.archives, library);
    const modules = chooseModules(library.graph, reasons, added, excluded);
    refuseFor(() => findUnloadableClass(application, library.image, modules, javaOptions));
    return { application, library, reasons, modules };
  });
  const [{ application }] = cuts;
  const check = (appFolder: string, runtimeFolder: string): void => {
    if (!libraries.some(({ platform }) => platform === OWN_PLATFORM))
      warn("the bundle is untried, because it has no class library that this machine runs");
    else
      refuseFor(() => tryStart(application, appFolder, join(runtimeFolder, libraryFolder(OWN_PLATFORM)), javaOptions));
  };
  const { name, "package-version": version } = values;
  const command = writePackage(
    { application, hosts, cuts, name, version, command: values.command, javaOptions, check },
    values.out,
  );

  cuts.forEach(({ library, reasons, modules }, index) => {
    const start = index === 0 ? `Wrote ${values.out} for ${hosts.join(", ")}, with the command ${command} and` : "and";
    const where = cuts.length > 1 ? ` for ${PLATFORMS[library.platform].hosts}` : "";
    console.log(`${start} these modules of Java ${library.release}${where}:`);
    for (const module of modules.names) {
      const reason = module === "java.base" ? "" : (reasons.get(module) ?? requirer(modules, module));
      console.log(`  ${module.padEnd(22)} ${reason}`.trimEnd());
    }
  });
});

/** The release on which `cortado` would run the program. The main JAR comes first in `paths`. */
function needOfProgram(paths: string[], mainClass: string | undefined, javaOptions: string[]): Need {
  const mode = mainClass === undefined ? LaunchMode.Jar : LaunchMode.Class;
  const launch: Launch = { kind: "run", mode, what: mainClass ?? paths[0], args: [], dryRun: true };
  const outline = outlineOf([...javaOptions, `-Djava.class.path=${paths.join(delimiter)}`]);
  const optionsNeed = () => neededRelease(launch, javaOptions, undefined, {});
  return needOf({ ...outline, share: false, choice: undefined, launch, optionsNeed });
}

/** Applies the user's additions and exclusions to `reasons`, and gives those modules with all that they require. */
function chooseModules(
  all: ModuleGraph,
  reasons: Map<string, string>,
  added: string[],
  excluded: string[],
): ModuleGraph {
  const wanted = added.flatMap((name) => (name === "ALL" ? all.names : name));
  for (const name of wanted) reasons.set(name, "--add-modules");
  for (const name of excluded) reasons.delete(name);
  const modules = all.closure(reasons.keys());
  const kept = excluded.find((name) => modules.has(name));
  if (kept) throw new CommandError(`${kept} cannot be left out: it is ${requirer(modules, kept)}`);
  return modules;
}

function requirer({ modules }: ModuleGraph, module: string): string {
  const names = modules.filter(({ requires }) => requires.some(({ name }) => name === module)).map(({ name }) => name);
  return `required by ${module === "java.base" ? "every program" : names.join(", ")}`;
}
