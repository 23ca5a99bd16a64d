// The `cortado` command. `start.ts` loads and runs it.
import { writeSync } from "node:fs";
import type { Host } from "../host/host.ts";
import { describeFailure } from "../vm/failures.ts";
import { createHost } from "../vm/hosts.ts";
import { launchOn } from "../vm/launch.ts";
import type { RunProgram } from "../vm/launch-request.ts";
import { type CommandLine, parseCommandLine } from "../vm/options/command-line.ts";
import { LauncherExit } from "../vm/options/launcher-exit.ts";
import { USAGE } from "../vm/options/usage.ts";
import { Vm } from "../vm/vm.ts";
import { search } from "./seed-search.ts";
import { trySource } from "./source-trial.ts";

const STDOUT = 1;
const STDERR = 2;

function encode(file: number, text: string): Uint8Array {
  try {
    if (text !== "") return createHost().surroundings.encode(file === STDOUT ? "stdout" : "stderr", text);
  } catch {
    // The text may be the very reason why there is no host.
  }
  return Buffer.from(text);
}

/** Unlike `process.stdout`, this loads no streams and is done before `process.exit`. */
function print(file: number, text: string): void {
  try {
    writeSync(file, encode(file, text));
  } catch {
    // The reader has gone, as with `cortado --help | head -1`.
  }
}

export interface Outcome {
  readonly status: number;
  /** Whether this was an ordinary run of a program, with leave to use the cache folder. */
  readonly mayCache: boolean;
}

/** The program's arguments are the process's last ones, less a tool's -J options. One that the launcher changed is no pattern. */
function markPatterns({ args }: RunProgram, { processes }: Host): boolean[] {
  const typed = process.argv.slice(2);
  const patterns = processes.ownPatterns();
  const marks = args.map(() => false);
  for (let i = args.length - 1; i >= 0 && typed.length > 0; ) {
    const [word, isPattern] = [typed.pop(), patterns.pop()];
    if (word === args[i] || !word?.startsWith("-J")) marks[i] = word === args[i--] && isPattern === true;
  }
  return marks;
}

async function perform({ options, launch, findNewer }: CommandLine): Promise<Outcome> {
  const vm = new Vm(options);
  if (launch.kind === "run" && /[*?]/.test(`${launch.args}`)) launch.patterns = markPatterns(launch, vm.runtime.host);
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
