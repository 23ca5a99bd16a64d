// The oldest release that can take a command line, for the choice of a library. Nothing here reports a mistake: the
// release that is chosen does.
import { statIfAny } from "../../host/node/files.ts";
import { type Need, OLDEST } from "../../host/node/library.ts";
import { readFile } from "../../host/node/whole-files.ts";
import type { Environment } from "../../host/surroundings.ts";
import { type Launch, LaunchMode } from "../launch-request.ts";
import { decodeText, splitArgumentFile, splitOptions } from "./argument-text.ts";
import { optionName, releaseThatAdded } from "./dialect.ts";
import { isLenient, SOURCE_VERSION } from "./vm-arguments.ts";

/** The first release in which a `main` may be an instance method or have no parameter, other than as a preview. */
const WITH_INSTANCE_MAIN = 25;

/** `options` are the VM's, and `toolArguments` those of `--tool`, if it was given. */
export function neededRelease(
  launch: Launch | undefined,
  options: string[],
  toolArguments: string[] | undefined,
  env: Environment,
): Need {
  const needs: number[] = isLenient(options) ? [] : options.map((option) => releaseThatAdded(optionName(option)) ?? 0);
  const source = options.findLast((option) => option.startsWith(SOURCE_VERSION))?.slice(SOURCE_VERSION.length);
  const compiles = toolArguments !== undefined || (launch?.kind === "run" && launch.mode === LaunchMode.Source);
  if (!compiles && source === undefined) return { release: Math.max(OLDEST, ...needs) };
  const compilerOptions = toolArguments ? expand(toolArguments, env) : [...options, "--source", source ?? ""];
  const asked = Math.max(0, ...releasesIn(compilerOptions));
  // A compiler has the preview features of its own release alone.
  if (asked >= OLDEST && compilerOptions.includes("--enable-preview")) return { release: asked, isExact: true };
  if (launch?.kind === "run" && launch.mode === LaunchMode.Source && hasOnlyNewMains(textOf(launch.args[0])))
    needs.push(WITH_INSTANCE_MAIN);
  return { release: Math.max(OLDEST, asked, ...needs) };
}

/** A glance at a source file, which saves trying a compiler that cannot succeed. */
const hasOnlyNewMains = (source: string): boolean =>
  /^[^\n/*"]*\bvoid\s+main\s*\([^)]*\)[^;{]*\{/m.test(source) &&
  !/\bstatic\b[^;{}]*\bvoid\s+main\s*\(\s*[^\s)]/.test(source);

/** The tools read more arguments from files, and the compiler from a variable. */
const expand = (args: string[], env: Environment): string[] =>
  [...(splitOptions(env.JDK_JAVAC_OPTIONS ?? "") ?? []), ...args].flatMap((arg) =>
    arg.startsWith("@") ? splitArgumentFile(textOf(arg.slice(1))) : arg,
  );

/** The values of `--release` and its kin. */
function releasesIn(args: string[]): number[] {
  const settings = args.join("\n").matchAll(/^(?:--(?:multi-)?release|--?source|--?target)[=\n](\d+)$/gm);
  return Array.from(settings, ([, release]) => Number(release));
}

/** A pipe can be read only once, so it is left for whoever needs its text. */
function textOf(path = ""): string {
  try {
    return statIfAny(path)?.isFile() ? decodeText(readFile(path)) : "";
  } catch {
    return "";
  }
}
