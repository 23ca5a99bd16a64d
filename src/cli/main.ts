// The `cortado` command. `start.ts` loads and runs it.
import { writeSync } from "node:fs";
import { describeFailure } from "../vm/failures.ts";
import { launchOn } from "../vm/launch.ts";
import { type CommandLine, parseCommandLine } from "../vm/options/command-line.ts";
import { LauncherExit } from "../vm/options/launcher-exit.ts";
import { USAGE } from "../vm/options/usage.ts";
import { Vm } from "../vm/vm.ts";
import { search } from "./seed-search.ts";
import { trySource } from "./source-trial.ts";

const STDOUT = 1;
const STDERR = 2;

/** Unlike `process.stdout`, this loads no streams and is done before `process.exit`. */
function print(file: number, text: string): void {
  try {
    writeSync(file, text);
  } catch {
    // The reader has gone, as with `cortado --help | head -1`.
  }
}

export interface Outcome {
  readonly status: number;
  /** Whether this was an ordinary run of a program, with leave to use the cache folder. */
  readonly mayCache: boolean;
}

async function perform({ options, launch, findNewer }: CommandLine): Promise<Outcome> {
  const vm = new Vm(options);
  const status = await (findNewer ? trySource(vm, launch, findNewer) : vm.run((thread) => launchOn(thread, launch)));
  if (typeof status !== "number") return perform(status);
  // To `java`, settings alone are still a command line with nothing to run.
  if (status === 0 && launch.kind === "settings") throw new LauncherExit(1, { stderr: USAGE });
  return { status, mayCache: options.share && launch.kind === "run" && !vm.hasBuiltSnapshot };
}

export async function main(): Promise<Outcome> {
  try {
    const warn = (line: string): void => print(STDERR, `${line}\n`);
    const commandLine = parseCommandLine(process.argv.slice(2), process.env, warn);
    const { options } = commandLine;
    if (options.scheduleSearch !== undefined)
      return {
        status: await search(options.scheduleSearch, process.argv.slice(2), options.inputArguments),
        mayCache: false,
      };
    return await perform(commandLine);
  } catch (error) {
    if (error instanceof LauncherExit) {
      print(STDOUT, error.stdout);
      print(STDERR, error.stderr);
      return { status: error.status, mayCache: false };
    }
    print(STDERR, `Error: ${describeFailure(error)}\n`);
    return { status: 1, mayCache: false };
  }
}
