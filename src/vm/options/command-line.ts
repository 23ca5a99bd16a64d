// The launcher's half of the command line. As in `java`, it picks out what to run, and rewrites all else as options
// for the VM, each in one word: `-cp lib` becomes `-Djava.class.path=lib`. The library is chosen from what it finds, so
// it reads the arguments without knowing the release, and what depends on the release is settled afterwards.

import { nodeFiles, statIfAny } from "../../host/node/files.ts";
import {
  featureRelease,
  findJavaHome,
  libraryVersion,
  NEWEST,
  type Need,
  releaseProperty,
} from "../../host/node/library.ts";
import { standInFor } from "../../host/node/stand-in.ts";
import type { Environment } from "../../host/surroundings.ts";
import type { VmOptions } from "../../runtime/options.ts";
import { chooseLibrary } from "../choice/library.ts";
import { JDK_COMMANDS } from "../commands.ts";
import { createHost } from "../hosts.ts";
import { type Launch, LaunchMode, type VersionStream } from "../launch-request.ts";
import { type Argument, ArgumentQueue, LAUNCHER_VARIABLE } from "./argument-queue.ts";
import { checkJar, expandWildcards } from "./class-path.ts";
import { Dialect, optionName } from "./dialect.ts";
import { LauncherExit, launcherError, type Warn } from "./launcher-exit.ts";
import { neededRelease } from "./needed-release.ts";
import { toolArguments } from "./tools.ts";
import { EXTRA_USAGE, USAGE } from "./usage.ts";
import { gatherVmArguments, isModuleOption, outlineOf, parseVmArguments, SOURCE_VERSION } from "./vm-arguments.ts";

export interface CommandLine {
  options: VmOptions;
  launch: Launch;
  /** For a source file that this library may refuse: the same command on a newer one, if there is one that takes it. */
  findNewer?: () => CommandLine | undefined;
}

/** Throws `LauncherExit` where no VM is to start, and `LibraryError` where none can. */
export function parseCommandLine(args: string[], env: Environment, warn: Warn): CommandLine {
  const tool = toolArguments(args, env);
  // Only `java` itself reads the launcher's variable.
  const launcher = new Launcher(new ArgumentQueue(tool ?? args, tool ? {} : env, warn), env);
  const launch = launcher.parse();
  const { library: choice, vmArguments } = launcher;
  if (launcher.printsHome) {
    const home = standInFor(findJavaHome(env, choice), env, JDK_COMMANDS);
    throw new LauncherExit(0, { stdout: `${createHost().surroundings.spellPlainly(home)}\n` });
  }
  const all = gatherVmArguments(vmArguments, env, warn);
  const optionsNeed = (): Need => neededRelease(launch, all, tool, env);
  const javaHome = chooseLibrary({ ...outlineOf(all), choice, launch, optionsNeed }, env);
  const unsettled = { launch, all, vmArguments };
  const commandLine = settle(javaHome, unsettled, warn);
  if (!mayTryAgain(commandLine)) return commandLine;
  const findNewer = (): CommandLine | undefined => {
    const home = findJavaHome(env, choice, () => ({ release: NEWEST }));
    try {
      return featureRelease(home) > featureRelease(javaHome) ? settle(home, unsettled, () => {}) : undefined;
    } catch (error) {
      if (error instanceof LauncherExit) return undefined;
      throw error;
    }
  };
  return { ...commandLine, findNewer };
}

/** Whether the command runs a source file, and the newest library's verdict on that file would mean more than this one's. */
function mayTryAgain({ launch, options: { javaHome, properties } }: CommandLine): boolean {
  if (launch.kind !== "run" || launch.mode !== LaunchMode.Source || featureRelease(javaHome) === NEWEST) return false;
  // `--source` has settled the language, and the newest library does not start with a security manager.
  const hasManager = (properties.get("java.security.manager") ?? "disallow") !== "disallow";
  if (hasManager || properties.has(SOURCE_VERSION.slice("-D".length, -"=".length))) return false;
  // A second launcher could not read a pipe again.
  return statIfAny(launch.args[0])?.isFile() === true;
}

/** A command line as it is read, before there is a release. */
interface Unsettled {
  launch: Launch | undefined;
  /** The VM's options, and those of them that have passed through the launcher. */
  all: string[];
  vmArguments: string[];
}

/** Gives a command line the meaning that it has in the release of a library. */
function settle(javaHome: string, { launch, all, vmArguments }: Unsettled, warn: Warn): CommandLine {
  const dialect = new Dialect(featureRelease(javaHome));
  const args = all.flatMap((option) => (vmArguments.includes(option) ? respell(option, dialect, warn) : option));
  if (launch?.kind === "run" && launch.mode === LaunchMode.Source) {
    const { sourceLauncher, sourceOptions, launchesWithoutSource } = dialect.traits;
    args.push(...sourceOptions, commandProperty(sourceLauncher, launch.args));
    launch = launch.args.length > 0 || launchesWithoutSource ? { ...launch, what: sourceLauncher } : undefined;
  }
  const options = parseVmArguments(javaHome, dialect, args, warn);
  if (!launch) throw new LauncherExit(1, { stderr: USAGE });
  return { options, launch };
}

const commandProperty = (what: string, args: string[]): string => `-Dsun.java.command=${[what, ...args].join(" ")}`;

const CLASS_PATH = "-Djava.class.path=";

/** The options that decide what runs, if anything does. */
const DECISIVE =
  /^(-(jar|m|h|help|\?|X|version|fullversion)|--(module(=.*)?|dry-run|help|help-extra|version|full-version|java-home))$/;

/** Other spellings of the VM's options. */
const SYNONYMS: Record<string, string> = {
  "-XXaltjvm=zero": "-zero",
  "-Xdiag": "-Dsun.java.launcher.diag=true",
  "--show-module-resolution": "-Djdk.module.showModuleResolution=true",
};

/** Rewrites a spelling of the early launchers, unless the release no longer knows it. */
function respell(option: string, dialect: Dialect, warn: Warn): string[] {
  const modern = dialect.traits.oldSpellings[option] ?? option.replace(/^-(?=(mx|ms|ss)\d)/, "-X");
  if (modern === option || dialect.lacks(option)) return [option];
  const warning = dialect.warningFor(optionName(option));
  if (warning !== undefined) warn(warning);
  return modern === "" ? [] : [modern];
}

class Launcher {
  readonly vmArguments: string[] = [];
  /** What `--library` chose. */
  library: string | undefined;
  printsHome = false;
  private readonly queue: ArgumentQueue;
  private readonly env: Environment;
  /** Undefined until an option says what the first other argument names. */
  private mode: LaunchMode | undefined;
  private what: string | undefined;
  /** A request that takes the place of running a program. */
  private query: Launch | undefined;
  private settings: string | undefined;
  private showVersion: VersionStream | undefined;
  private showsModules = false;
  private dryRun = false;

  constructor(queue: ArgumentQueue, env: Environment) {
    this.queue = queue;
    this.env = env;
  }

  /** Undefined if the command line asks for nothing. */
  parse(): Launch | undefined {
    this.vmArguments.push(CLASS_PATH + expandWildcards(this.env.CLASSPATH ?? ""), "-Dsun.java.launcher=SUN_STANDARD");
    const defaults = this.vmArguments.length;
    this.readOptions();
    const hasClassPath = this.vmArguments.slice(defaults).some((option) => option.startsWith(CLASS_PATH));
    const searchesHere = this.mode === undefined && !hasClassPath && this.env.CLASSPATH === undefined;
    if (searchesHere && this.what !== undefined) this.vmArguments.push(`${CLASS_PATH}.`);

    const launch = this.query ?? this.program() ?? (this.settings ? { kind: "settings" } : undefined);
    return launch && { ...launch, settings: this.settings, showsModules: this.showsModules };
  }

  private readOptions(): void {
    while (this.what === undefined && this.query?.kind !== "version") {
      const argument = this.queue.next();
      if (!argument) return;
      if (argument.fromVariable) checkAllowedInVariable(argument);
      if (!argument.text.startsWith("-")) this.what = argument.text;
      else if (!this.readOptionWithValue(argument.text)) this.readOption(argument.text);
    }
  }

  /** The options whose value is the next argument. With two dashes, the value may also follow `=`. */
  private readOptionWithValue(option: string): boolean {
    const equals = option.startsWith("--") ? option.indexOf("=") : -1;
    const name = equals < 0 ? option : option.slice(0, equals);
    const value = (needs: string, mayBeEmpty = false): string => {
      const text = equals < 0 ? this.queue.next()?.text : option.slice(equals + 1);
      const isMissing = text === undefined || (equals < 0 && text.startsWith("-")) || (text === "" && !mayBeEmpty);
      if (isMissing) throw launcherError(`${option} requires ${needs}`);
      return text;
    };
    switch (name) {
      case "-cp":
      case "-classpath":
      case "--class-path":
        this.vmArguments.push(CLASS_PATH + expandWildcards(value("class path specification", true)));
        return true;
      case "-m":
      case "--module":
        this.what = value("module name");
        this.setMode(LaunchMode.Module, option);
        this.vmArguments.push(`-Djdk.module.main=${this.what.split("/")[0]}`);
        return true;
      case "--library":
        this.library = value('a release, a folder or "installed"');
        return true;
      case "--tool":
        throw launcherError("--tool must be the first argument: pass other options as -J<option>");
      case "--source":
        this.vmArguments.push(SOURCE_VERSION + value("source version"));
        this.mode = LaunchMode.Source;
        return true;
      case "-d":
      case "--describe-module":
        this.query = { kind: "describe-module", module: value("module name", equals >= 0) };
        return true;
      default: {
        const longName = name === "-p" ? "--module-path" : name;
        if (!isModuleOption(longName)) return false;
        const needs =
          equals < 0 && longName.endsWith("-path") ? "module path specification" : "modules to be specified";
        this.vmArguments.push(`${longName}=${value(needs)}`);
        return true;
      }
    }
  }

  private readOption(option: string): void {
    const stream = option.startsWith("--") ? "stdout" : "stderr";
    switch (option) {
      case "-jar":
        this.setMode(LaunchMode.Jar, option);
        break;
      case "-h":
      case "-?":
      case "-help":
      case "--help":
        throw new LauncherExit(0, { [stream]: USAGE });
      case "-X":
      case "--help-extra":
        throw new LauncherExit(0, { [stream]: EXTRA_USAGE });
      case "-fullversion":
      case "--full-version": {
        const home = findJavaHome(this.env, this.library);
        const version = releaseProperty(home, "JAVA_RUNTIME_VERSION") ?? libraryVersion(home);
        const line = stream === "stdout" ? `openjdk ${version}\n` : `openjdk full version "${version}"\n`;
        throw new LauncherExit(0, { [stream]: line });
      }
      case "-version":
      case "--version":
        this.query = { kind: "version", stream };
        break;
      case "-showversion":
      case "--show-version":
        this.showVersion = stream;
        break;
      case "--java-home":
        this.printsHome = true;
        break;
      case "--dry-run":
        this.dryRun = true;
        break;
      case "--show-resolved-modules":
        this.showsModules = true;
        break;
      case "--list-modules":
        this.query = { kind: "list-modules" };
        break;
      case "--validate-modules":
        this.query = { kind: "validate-modules" };
        this.vmArguments.push("-Djdk.module.validation=true");
        break;
      case "--disable-@files":
        this.queue.expandsFiles = false;
        break;
      case "-server":
      case "-client":
      case "-XXaltjvm=server":
        break;
      default:
        if (option === "-XshowSettings" || option.startsWith("-XshowSettings:")) this.settings = option;
        else this.vmArguments.push(SYNONYMS[option] ?? option);
    }
  }

  private setMode(mode: LaunchMode, option: string): void {
    if (this.mode === LaunchMode.Source) throw launcherError(`Option ${option} is not allowed with --source`);
    this.mode = mode;
  }

  private program(): Launch | undefined {
    let { what } = this;
    const mode =
      this.mode ?? (what?.endsWith(".java") && nodeFiles.exists(what) ? LaunchMode.Source : LaunchMode.Class);
    const args = this.queue.rest();
    if (mode === LaunchMode.Source) {
      if (what !== undefined) args.unshift(what);
      what = "";
      this.vmArguments.push("--add-modules=ALL-DEFAULT");
    } else if (mode === LaunchMode.Jar) {
      if (what === undefined) throw launcherError(`-jar requires jar file specification\n${USAGE.trimEnd()}`);
      checkJar(what);
      this.vmArguments.push(CLASS_PATH + what);
    }
    if (what === undefined) return undefined;
    if (mode !== LaunchMode.Source) this.vmArguments.push(commandProperty(what, args));
    return { kind: "run", mode, what, args, showVersion: this.showVersion, dryRun: this.dryRun };
  }
}

function checkAllowedInVariable({ text, file }: Argument): void {
  const place = `in environment variable ${LAUNCHER_VARIABLE}`;
  if (!text.startsWith("-")) throw launcherError(`Cannot specify main class ${place}`);
  if (DECISIVE.test(text)) throw launcherError(`Option ${text}${file ? ` in ${file}` : ""} is not allowed ${place}`);
}
