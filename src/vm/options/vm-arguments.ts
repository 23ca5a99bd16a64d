// The VM's half of the command line: the options that HotSpot itself reads, after the launcher has rewritten them.

import { version } from "../../../package.json";
import { libraryVersion } from "../../host/node/library.ts";
import { nodePlatform } from "../../host/node/platform.ts";
import { readFile } from "../../host/node/whole-files.ts";
import type { Environment } from "../../host/surroundings.ts";
import { defaultOptions, type VmOptions } from "../../runtime/options.ts";
import { decodeText, splitOptions } from "./argument-text.ts";
import { type Dialect, optionName } from "./dialect.ts";
import { type HeapRequest, sizeHeap } from "./heap-size.ts";
import { LauncherExit, optionError, type Warn } from "./launcher-exit.ts";
import { codeCacheSize, parseSize, threadStackSize } from "./sizes.ts";
import { LOG_USAGE } from "./usage.ts";
import { applyFlag, type FlagTarget } from "./xx-flags.ts";

/** How `--source` reaches the source launcher. */
export const SOURCE_VERSION = "-Djdk.internal.javac.source=";

/** The launcher's options, with those from the VM's own variables and from `-XX:VMOptionsFile`. */
export function gatherVmArguments(args: string[], env: Environment, warn: Warn): string[] {
  const first = readVariable("JAVA_TOOL_OPTIONS", env, warn);
  const last = readVariable("_JAVA_OPTIONS", env, warn);
  return [...first, ...args, ...last].flatMap(expandOptionsFile);
}

export const isLenient = (all: string[]): boolean =>
  all.lastIndexOf("-XX:+IgnoreUnrecognizedVMOptions") > all.lastIndexOf("-XX:-IgnoreUnrecognizedVMOptions");

/** The options that the choice of a library depends on, which mean the same in every release. */
export function outlineOf(all: string[]): Pick<VmOptions, "properties" | "enablePreview" | "share"> {
  const options = defaultOptions("");
  for (const option of all) {
    const [name, value] = cut(option, "=");
    if (option.startsWith("-D")) options.properties.set(name.slice("-D".length), value);
    else if (isModuleOption(name)) setModuleProperty(name, value, options.properties);
    else if (option.startsWith(BOOT_PATH)) appendToBootPath(option.slice(BOOT_PATH.length), options);
    else applySwitch(option, options);
  }
  return options;
}

/** `all` is the result of `gatherVmArguments`. */
export function parseVmArguments(javaHome: string, dialect: Dialect, all: string[], warn: Warn): VmOptions {
  const options = defaultOptions(javaHome);
  const heap: HeapRequest = {};
  for (const option of [...readFlagsFile(all), ...all]) {
    if (apply(option, { options, heap, dialect, warn }) || isLenient(all)) continue;
    const flag = /^-XX:[+-]?(.*)/s.exec(option)?.[1];
    throw optionError(flag === undefined ? `Unrecognized option: ${option}` : `Unrecognized VM option '${flag}'`);
  }
  Object.assign(options, sizeHeap(heap, options.maxHeapSize));
  options.inputArguments = all.filter((option) => !/^-D(java\.class\.path|sun\.java\.(command|launcher))/.test(option));
  return options;
}

/** False if the release has no such option. */
function apply(option: string, target: FlagTarget): boolean {
  const { options, heap, dialect, warn } = target;
  const name = optionName(option);
  const isFlag = option.startsWith("-XX:");
  if (dialect.lacks(name)) return false;
  const obsolete = isFlag ? dialect.obsoleteSince(name) : undefined;
  if (obsolete !== undefined) {
    warn(`Warning: Ignoring option ${name}; support was removed in ${obsolete}`);
    return true;
  }
  if (isFlag) {
    if (!applyFlag(option.slice("-XX:".length), target)) return false;
  } else if (option.startsWith("-D")) setProperty(option, target);
  else if (!applyOption(option, options, heap, warn)) return false;
  const warning = dialect.warningFor(name);
  if (warning !== undefined && options.printWarnings) warn(warning);
  return true;
}

function readVariable(name: string, env: Environment, warn: Warn): string[] {
  const value = env[name];
  if (value === undefined) return [];
  warn(`Picked up ${name}: ${value}`);
  return splitOrRefuse(value, name);
}

function expandOptionsFile(option: string): string[] {
  const prefix = "-XX:VMOptionsFile=";
  if (!option.startsWith(prefix)) return [option];
  const path = option.slice(prefix.length);
  let bytes: Buffer;
  try {
    bytes = readFile(path);
  } catch {
    throw optionError(`Could not open options file '${path}'`);
  }
  return splitOrRefuse(decodeText(bytes), path);
}

/** The last `-XX:Flags` names a file of flags without their prefix, which all other options override. */
function readFlagsFile(options: string[]): string[] {
  const prefix = "-XX:Flags=";
  const path = options.findLast((option) => option.startsWith(prefix))?.slice(prefix.length);
  if (path === undefined) return [];
  let bytes: Buffer;
  try {
    bytes = readFile(path);
  } catch {
    throw optionError(`Could not open settings file ${path}`);
  }
  return splitOrRefuse(decodeText(bytes).replace(/(^|\s)#.*/g, ""), path).map((flag) => `-XX:${flag}`);
}

function splitOrRefuse(text: string, origin: string): string[] {
  const options = splitOptions(text);
  if (!options) throw optionError(`Unmatched quote in ${origin}`);
  return options;
}

/** Splits at the first separator. The second part is "" if there is none. */
function cut(text: string, separator: string): [string, string] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ""] : [text.slice(0, at), text.slice(at + 1)];
}

/** How each option reaches the module system. A property that ends in a dot is numbered, for an option that repeats. */
const MODULE_PROPERTIES: Record<string, string> = {
  "--module-path": "jdk.module.path",
  "--upgrade-module-path": "jdk.module.upgrade.path",
  "--limit-modules": "jdk.module.limitmods",
  "--add-modules": "jdk.module.addmods.",
  "--add-reads": "jdk.module.addreads.",
  "--add-exports": "jdk.module.addexports.",
  "--add-opens": "jdk.module.addopens.",
  "--patch-module": "jdk.module.patch.",
  "--enable-native-access": "jdk.module.enable.native.access.",
  "--illegal-native-access": "jdk.module.illegal.native.access",
};

/** Whether the launcher lets an option of the module system have its value in the next argument. */
export const isModuleOption = (name: string): boolean =>
  Object.hasOwn(MODULE_PROPERTIES, name) && name !== "--illegal-native-access";

function setModuleProperty(name: string, value: string, properties: Map<string, string>): void {
  if (name === "--patch-module" && !value.includes("=")) {
    throw optionError("Missing '=' in --patch-module specification", "stdout");
  }
  let key = MODULE_PROPERTIES[name];
  if (key.endsWith(".")) {
    let count = 0;
    while (properties.has(key + count)) count++;
    key += count;
  }
  properties.set(key, value);
}

function setProperty(option: string, { options: { properties }, dialect, warn }: FlagTarget): void {
  const [key, value] = cut(option.slice("-D".length), "=");
  if (key === "java.ext.dirs" && value !== "") {
    throw optionError(`${option} is not supported.  Use -classpath instead.`, "stdout");
  }
  if (key === "java.endorsed.dirs" && value !== "") {
    const advice =
      "Endorsed standards and standalone APIs\nin modular form will be supported via the concept of upgradeable modules.";
    throw optionError(`${option} is not supported. ${advice}`, "stdout");
  }
  const reserved = Object.entries(MODULE_PROPERTIES).find(([, name]) => key.replace(/\d+$/, "") === name);
  if (reserved && !dialect.lacks(reserved[0]))
    warn(`Warning: Ignoring ${option}, whose name is reserved; use ${reserved[0]}`);
  else if (!dialect.traits.ignoredProperties.includes(key)) properties.set(key, value);
}

/** Options that tune or debug parts of HotSpot that Cortado does not have. */
const WITHOUT_EFFECT =
  /^-(X(batch|debug|noagent|check:jni|startOnFirstThread|(dock|loggc):.*|(minf|maxf)[\d.]+)|splash:.*|native)$/;

/** Applies an option other than -D and -XX. False if it is unknown. */
function applyOption(option: string, options: VmOptions, heap: HeapRequest, warn: Warn): boolean {
  if (option.startsWith("--")) return applyLongOption(option, options, warn);
  if (/^-X(mx|ms|mn|ss)/.test(option)) {
    applySize(option, options, heap);
    return true;
  }
  if (option.startsWith("-Xmaxjitcodesize")) {
    options.codeCacheSize = codeCacheSize(parseSize(option.slice("-Xmaxjitcodesize".length)), option);
    return true;
  }
  if (applySwitch(option, options)) return true;
  // A script makes HotSpot's archive with this. The boot snapshot needs no such step.
  if (option === "-Xshare:dump") throw new LauncherExit(0, {});
  if (option === "-Xlog:help") throw new LauncherExit(0, { stdout: LOG_USAGE });

  const [name, value] = cut(option, ":");
  switch (name) {
    case "-ea":
    case "-enableassertions":
    case "-da":
    case "-disableassertions":
      options.assertions.push({ name: value, enabled: name.startsWith("-e") });
      return true;
    case "-verbose":
      options.verboseClass ||= value === "" || value === "class";
      options.verboseGc ||= value === "gc";
      return true;
    case "-Xprof":
      warn("Warning: Ignoring option -Xprof; support was removed in 10.0");
      return true;
    case "-Xinternalversion": {
      const library = libraryVersion(options.javaHome);
      throw new LauncherExit(0, {
        stdout: `Cortado (${version}) for ${nodePlatform.name} JRE (${library})\n`,
      });
    }
    case "-Xlog":
      applyLogging(value, options);
      return true;
    case "-Xverify": {
      const verify = value || "all";
      if (verify !== "none" && verify !== "remote" && verify !== "all") {
        throw optionError(`Unrecognized verification option: ${option}`);
      }
      options.verify = verify;
      return true;
    }
    case "-Xbootclasspath/a":
      appendToBootPath(value, options);
      return true;
    case "-Xbootclasspath":
    case "-Xbootclasspath/p":
      throw optionError(`${name} is no longer a supported option.`, "stdout");
    case "-javaagent":
    case "-agentlib":
    case "-agentpath":
    case "-Xrunjdwp":
      throw optionError(`Cortado does not support agents or debuggers: remove ${option}`);
    default:
      return WITHOUT_EFFECT.test(option);
  }
}

const BOOT_PATH = "-Xbootclasspath/a:";

function appendToBootPath(path: string, { properties }: VmOptions): void {
  const key = "jdk.boot.class.path.append";
  const before = properties.get(key);
  properties.set(key, before ? before + nodePlatform.pathSeparator + path : path);
}

const SWITCHES: Record<string, Partial<VmOptions>> = {
  "-zero": { engine: "portable" },
  "-Xint": { mode: "interpreted" },
  "-Xmixed": { mode: "mixed" },
  "-Xcomp": { mode: "compiled" },
  "-Xnoclassgc": { unloadsClasses: false },
  "-Xrs": { reduceSignalUsage: true },
  "-Xshare:off": { share: false },
  "-Xshare:auto": { share: true },
  "-Xshare:on": { share: true },
  "-esa": { systemAssertions: true },
  "-enablesystemassertions": { systemAssertions: true },
  "-dsa": { systemAssertions: false },
  "-disablesystemassertions": { systemAssertions: false },
  "--enable-preview": { enablePreview: true },
};

function applySwitch(option: string, options: VmOptions): boolean {
  if (!Object.hasOwn(SWITCHES, option)) return false;
  Object.assign(options, SWITCHES[option]);
  return true;
}

function applyLongOption(option: string, options: VmOptions, warn: Warn): boolean {
  const [name, value] = cut(option, "=");
  if (name === "--illegal-access") {
    warn(`Warning: Ignoring option ${option}; support was removed in 17.0`);
  } else if (name === option) {
    return applySwitch(option, options);
  } else if (name === "--finalization") {
    if (value !== "enabled" && value !== "disabled")
      throw optionError(`Invalid finalization value '${value}', must be 'disabled' or 'enabled'.`);
    options.finalizes = value === "enabled";
  } else if (name === "--sun-misc-unsafe-memory-access") {
    if (!/^(allow|warn|debug|deny)$/.test(value))
      throw optionError(`Value specified to ${name} not recognized: '${value}'`);
    options.properties.set("sun.misc.unsafe.memory.access", value);
  } else if (Object.hasOwn(MODULE_PROPERTIES, name) && (value !== "" || !isModuleOption(name))) {
    setModuleProperty(name, value, options.properties);
  } else {
    return false;
  }
  return true;
}

function applySize(option: string, options: VmOptions, heap: HeapRequest): void {
  const size = parseSize(option.slice("-Xmx".length));
  if (option.startsWith("-Xss")) {
    options.threadStackSize = threadStackSize(size, option);
  } else if (option.startsWith("-Xmx")) {
    if (!size) throw optionError(`Invalid maximum heap size: ${option}`);
    heap.maximum = { size, option };
  } else if (option.startsWith("-Xms")) {
    if (size === undefined) throw optionError(`Invalid initial heap size: ${option}`);
    heap.initial = size;
  } else if (!size) {
    throw optionError(`Invalid initial young generation size: ${option}`);
  }
}

/** Of unified logging, only the two logs that `-verbose` also has exist, and only on standard output. */
function applyLogging(setting: string, options: VmOptions): void {
  if (setting === "disable") options.verboseGc = options.verboseClass = false;
  const [selections, output = ""] = setting.split(":");
  if (output !== "" && output !== "stdout") return;
  for (const selection of selections.split(",")) {
    const [tags, level] = cut(selection.replace("*", ""), "=");
    const enabled = !["off", "error", "warning"].includes(level);
    if (tags === "gc") options.verboseGc = enabled;
    if (tags === "class+load") options.verboseClass = enabled;
  }
}
