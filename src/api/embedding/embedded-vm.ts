// A VM inside someone else's program: made from the API's options, and ended by its signal.
import { delimiter, resolve } from "node:path";
import type { Host } from "../../host/host.ts";
import { nextTurn } from "../../host/node/clock.ts";
import { environmentOf } from "../../host/node/environment.ts";
import { statIfAny } from "../../host/node/files.ts";
import { namesRelease } from "../../host/node/library.ts";
import { listen } from "../../host/node/listeners.ts";
import { hostLocales } from "../../host/node/locale.ts";
import type { OpenFile } from "../../host/posix/open-file.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { apiRemedy } from "../../vm/choice/advice.ts";
import { describeFailure, explainsItself } from "../../vm/failures.ts";
import { createHost } from "../../vm/hosts.ts";
import type { Launch } from "../../vm/launch-request.ts";
import { profileOf } from "../../vm/libraries.ts";
import { type CommandLine, parseCommandLine } from "../../vm/options/command-line.ts";
import { LauncherExit } from "../../vm/options/launcher-exit.ts";
import { Vm } from "../../vm/vm.ts";
import { collectJavaScriptGarbage } from "../garbage.ts";
import type { JvmOptions } from "../options.ts";
import { CallSite, unplaced } from "../stacks.ts";
import { FixedInput, isContent, PipeOutput, StreamInput, StreamOutput, WorkerOutput } from "./streams.ts";

/** What a shell reports for a process that was killed. */
export const ABORTED = 137;

export const workingFolderOf = ({ cwd = "." }: JvmOptions): string => resolve(cwd);

function classPathOf(options: JvmOptions): string[] {
  const entries = [options.classpath ?? []].flat().flatMap((entry) => entry.split(delimiter));
  return entries.map((entry) => resolve(workingFolderOf(options), entry));
}

const choiceOf = (library: string, workingFolder: string): string =>
  library === "installed" || namesRelease(library, workingFolder) ? library : resolve(workingFolder, library);

/** What a VM is made for. */
export interface Purpose {
  /** The public function that was called. A failure to start or go on gets its caller's stack. */
  readonly entry: CallableFunction;
  /** The end of the VM's command line. */
  readonly program: readonly string[];
  /** The VM's standard streams where the options name none. A stream that is missing here too is the process's own. */
  readonly streams: readonly OpenFile[];
  main(thread: Thread, launch: Launch): Steps<number>;
  /** The VM has halted, or has failed with `fault`, and its memory is about to go. */
  ended?(fault?: unknown): void;
}

/** Runs a VM until it halts, and gives its exit code. */
export async function runEmbedded(options: JvmOptions, purpose: Purpose): Promise<number> {
  const { signal, stdin, stdout, stderr } = options;
  signal?.throwIfAborted();
  const workingFolder = workingFolderOf(options);
  if (!statIfAny(workingFolder)?.isDirectory()) throw new Error(`The working folder ${workingFolder} does not exist`);
  const environment = environmentOf(options.env ?? process.env);
  const warnings: string[] = [];
  const site = new CallSite(purpose.entry);
  let commandLine: CommandLine;
  try {
    commandLine = parse(options, purpose.program, environment, warnings);
  } catch (error) {
    throw site.place(unplaced(error as Error));
  }

  // A short program may be over within one turn, and a loop of those must not starve the event loop.
  await nextTurn();
  signal?.throwIfAborted();

  const [input, output, errors] = purpose.streams;
  const standardStreams = [openInput(stdin, input), openOutput(stdout, 1, output), openOutput(stderr, 2, errors)];
  try {
    const host = createHost({ workingFolder, environment, standardStreams });
    for (const line of warnings) host.surroundings.printLine("stderr", line);
    const exitCode = await supervise(commandLine, host, purpose, signal).catch((fault: unknown) => {
      throw site.place(unplaced(explainsItself(fault) ? fault : new Error(describeFailure(fault))));
    });
    // V8 counts little of what a VM holds, and would let dead VMs pile up. By the next turn nothing refers to this VM.
    await nextTurn();
    collectJavaScriptGarbage();
    if (exitCode === ABORTED) signal?.throwIfAborted();
    return exitCode;
  } finally {
    for (const file of standardStreams) if (file instanceof StreamInput || file instanceof StreamOutput) file.detach();
  }
}

async function supervise(
  { options, launch }: CommandLine,
  host: Host,
  purpose: Purpose,
  signal: AbortSignal | undefined,
): Promise<number> {
  const vm = new Vm(options, host, apiRemedy);
  const { scheduler, engine, arena } = vm.runtime;
  const outputs = [1, 2]
    .map((fd) => host.surroundings.standardStream(fd))
    .filter((file) => file instanceof StreamOutput);
  for (const output of outputs) output.scheduler = scheduler;
  const stopListening = signal && listen(signal, { abort: () => scheduler.stop(ABORTED) });
  try {
    const exitCode = await vm.run((thread) => purpose.main(thread, launch));
    purpose.ended?.();
    return exitCode;
  } catch (fault) {
    purpose.ended?.(fault);
    throw fault;
  } finally {
    stopListening?.();
    for (const output of outputs) output.scheduler = undefined;
    // Code, heap and stacks go at once, whatever may still refer to the arena.
    engine.clearPages(0, arena.size);
  }
}

function parse(
  options: JvmOptions,
  program: readonly string[],
  env: NodeJS.ProcessEnv,
  warnings: string[],
): CommandLine {
  const { library, maxHeap, properties = {}, flags = [] } = options;
  const classPath = classPathOf(options);
  const isUtf8 = process.platform !== "win32" && hostLocales(env).format.encoding === "UTF-8";
  const args = [
    "--disable-@files",
    // UTF-8 is set only where it is not the host's encoding anyway, since the property costs a snapshot of its own.
    ...(isUtf8 ? [] : ["-Dfile.encoding=UTF-8"]),
    ...["-cp", classPath.length > 0 ? classPath.join(delimiter) : workingFolderOf(options)],
    ...(library === undefined ? [] : ["--library", choiceOf(`${library}`, workingFolderOf(options))]),
    ...(maxHeap === undefined ? [] : [`-Xmx${maxHeap}`]),
    ...Object.entries(properties).map(([key, value]) => `-D${key}=${value}`),
    ...flags,
  ];
  // The class library is found through the process's own environment, whatever environment Java is to see.
  const { PATH, JAVA_HOME, CORTADO_LIBRARY } = environmentOf(process.env);
  const launcherEnv = environmentOf(env, { PATH, JAVA_HOME, CORTADO_LIBRARY });
  const warn = (line: string): void => void warnings.push(line);
  try {
    // A program's library is chosen by the second parse, which knows its main class.
    const probe =
      program.length === 0
        ? parseCommandLine([...args, "-version"], launcherEnv, warn)
        : parseCommandLine([...args, "-Djava.class.path=", "-version"], launcherEnv, () => {});
    if (probe.launch.kind === "run") throw new TypeError(`"${probe.launch.what}" in the option "flags" is no flag`);
    if (probe.options.scheduleSearch !== undefined) throw new TypeError("Only the command takes -XX:ScheduleSearch");
    if (probe.options.scheduleSeed >= 0 && program.length === 0)
      throw new TypeError("-XX:ScheduleSeed needs a whole program: calls from JavaScript would not replay");
    const commandLine = program.length === 0 ? probe : parseCommandLine([...args, ...program], launcherEnv, warn);
    if (!isUtf8) setStreamsToUtf8(commandLine.options);
    return commandLine;
  } catch (error) {
    if (!(error instanceof LauncherExit)) throw error;
    const lines = error.message.split("\n").filter((line) => !/^$|^Error: (Could not create|A fatal)/.test(line));
    throw new Error(lines.join("\n").replace(/^Error: /, ""));
  }
}

/** JavaScript's text is UTF-8 in a VM's streams, whatever the locale, unless the options name an encoding. */
function setStreamsToUtf8({ javaHome, properties }: CommandLine["options"]): void {
  for (const stream of profileOf(javaHome).release.streamsWithEncoding) {
    const key = `${stream}.encoding`;
    if (!properties.has(key) && !properties.has(`sun.${key}`)) properties.set(key, "UTF-8");
  }
}

function openInput(choice: JvmOptions["stdin"], standard: OpenFile | undefined): OpenFile | undefined {
  if (choice === undefined) return standard;
  return isContent(choice) ? new FixedInput(choice) : new StreamInput(choice);
}

function openOutput(choice: JvmOptions["stdout"], fd: number, standard: OpenFile | undefined): OpenFile | undefined {
  return choice === undefined ? (standard ?? WorkerOutput.of(fd) ?? PipeOutput.of(fd)) : new StreamOutput(choice);
}
