// The flags that direct the compilers method by method. As in HotSpot 17, a command that makes no sense is reported,
// and the program still runs.
import { readFile } from "../../host/node/whole-files.ts";
import type { CompileCommand, VmOptions } from "../../runtime/options.ts";
import type { Warn } from "./launcher-exit.ts";

interface Target {
  readonly options: VmOptions;
  readonly warn: Warn;
}

/** By HotSpot's name, in lower case. A blackhole must keep its arguments alive, which any real call does. */
const COMMANDS = new Map<string, CompileCommand["command"]>([
  ["print", "print"],
  ["printassembly", "print"],
  ["exclude", "exclude"],
  ["compileonly", "compileonly"],
  ["inline", "inline"],
  ["dontinline", "dontinline"],
  ["blackhole", "dontinline"],
]);

/** HotSpot's other commands, which concern its own compilers. */
const WITHOUT_EFFECT = `quiet log break BreakAtExecute BreakAtCompile PrintInlining PrintIntrinsics PrintNMethods
  PrintOptoAssembly PrintDebugInfo PrintRelocations PrintDependencies BackgroundCompilation RepeatCompilation ReplayInline
  DumpReplay DumpInline CompileThresholdScaling ControlIntrinsic DisableIntrinsic NoRTMLockEliding UseRTMLockEliding
  BlockLayoutByFrequency TraceOptoPipelining TraceOptoOutput TraceSpilling PrintIdeal IGVPrintLevel Vectorize VectorizeDebug
  CloneMapDebug IncrementalInlineForceCleanup MaxNodeLimit`;

/** The class ends at `::` or at its last dot, or else at a space. A descriptor and further words may follow the method. */
const METHOD = /^([^ (:]+(?=::|\.)|[^ (:]+(?= ))(?:::|[. ])([^ (:.]+)(?: ?(\([^ *]*))?(?: (.*))?$/;

/** `-XX:CompileCommand`. */
export function addCompileCommands(text: string, target: Target): void {
  for (const line of text.split("\n")) {
    const [word, ...rest] = line.split(/[\s,]+/).filter((part) => part !== "");
    if (word === undefined || word.startsWith("#")) continue;
    const objection = addCommand(word.toLowerCase(), rest.join(" "), target.options.compileCommands);
    if (objection !== undefined) target.warn(`CompileCommand: ignoring '${line.trim()}': ${objection}`);
  }
}

/** Returns what is wrong with the command, if anything is. */
function addCommand(name: string, text: string, commands: CompileCommand[]): string | undefined {
  if (WITHOUT_EFFECT.toLowerCase().split(/\s+/).includes(name)) return undefined;
  if (name !== "option" && !COMMANDS.has(name)) return `the commands are ${[...new Set(COMMANDS.values())].join(", ")}`;
  const [, owner, method, descriptor = "", rest = ""] = METHOD.exec(text) ?? [];
  if (owner === undefined) return `name a method, as in ${name},java.lang.String::indexOf`;
  if (/.\*./.test(owner) || /.\*./.test(method)) return "a * may only start or end a name";
  if (name !== "option" && !/^(true|false|)$/i.test(rest)) return `'${rest}' is neither a descriptor, true nor false`;
  const pattern = `${owner.replaceAll("/", ".")}::${method}${descriptor.replaceAll(".", "/")}`;
  // The older form, `option`, lists its commands after the method. Each may have a type before it and a value after it.
  const words = (name === "option" ? rest : `${name} ${rest}`).toLowerCase().split(" ");
  for (const [i, word] of words.entries()) {
    const command = COMMANDS.get(word);
    if (command !== undefined) commands.push({ command, pattern, ...(words[i + 1] === "false" && { isOff: true }) });
  }
  return undefined;
}

/** `-XX:CompileCommandFile`. */
export function addCompileCommandFile(path: string, target: Target): void {
  try {
    addCompileCommands(readFile(path).toString(), target);
  } catch (error) {
    target.warn(`CompileCommandFile: ignoring '${path}': ${(error as Error).message}`);
  }
}

/** `-XX:CompileOnly`: a list of `java.lang.String::indexOf` or `java/lang/String.indexOf`, where either name may be left out. */
export function addCompileOnly(list: string, { options }: Target): void {
  for (const item of list.split(/[\s,]+/)) {
    const [owner, method] = item.split(list.includes("::") ? "::" : ".");
    const pattern = `${owner.replaceAll("/", ".") || "*"}::${method || "*"}`;
    if (item !== "") options.compileCommands.push({ command: "compileonly", pattern });
  }
}
