// `Process` and `ProcessHandle`.
import { NULL, type Ref } from "../../heap/layout.ts";
import { commandFor } from "../../host/library.ts";
import { textOfBytes } from "../../host/posix/file-system.ts";
import { startChild } from "../../host/process/children.ts";
import * as processes from "../../host/process/process-table.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../runtime/natives.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/thread.ts";
import { longs } from "../arrays.ts";
import { descriptors, libcOf } from "../io/descriptors.ts";
import { ioException, reporting } from "../io/system-errors.ts";

const NOT_A_CHILD = -2;
/** The start time that matches any. */
const ANY_TIME = 0;

/** The children whose exit codes the library has yet to collect, by pid. */
class Children {
  readonly exitCodes = new Map<number, Promise<number>>();
}

/** The strings in a byte array, each ended by a zero. */
const cStrings = (vm: Runtime, block: Ref): string[] => textOfBytes(vm.objects.bytes(block)).split("\0").slice(0, -1);

function environmentOf(vm: Runtime, block: Ref): Record<string, string | undefined> {
  if (block === NULL) return vm.surroundings.environment;
  return Object.fromEntries(cStrings(vm, block).map((entry) => entry.split(/=(.*)/s, 2)));
}

/** In `fds`, -1 asks for a pipe. Afterwards it holds our ends of those, and -1 for the rest. */
function* start(
  thread: Thread,
  program: Ref,
  args: Ref,
  environment: Ref,
  folder: Ref,
  fds: Ref,
  mergesErrors: boolean,
): Steps<number> {
  const { vm } = thread;
  const { surroundings } = vm;
  const table = descriptors(vm);
  const array = thread.handle(fds);
  const streams = Array.from(vm.objects.ints(fds), (fd) => (fd === -1 ? undefined : table.get(fd)));
  const [file, ...leading] = commandFor(cStrings(vm, program)[0], vm.options.javaHome);
  const starting = startChild(libcOf(vm), {
    program: file,
    args: [...leading, ...cStrings(vm, args)],
    environment: environmentOf(vm, environment),
    folder: surroundings.resolve(folder === NULL ? "." : cStrings(vm, folder)[0]),
    searchPath: surroundings.environment.PATH,
    streams: mergesErrors ? streams.slice(0, 2) : streams,
  });
  const { pid, pipes, exitCode } = starting instanceof Promise ? yield* vm.scheduler.await(thread, starting) : starting;
  vm.service(Children).exitCodes.set(pid, exitCode);
  const ours = streams.map((_, i) => pipes[i]).map((pipe) => (pipe === undefined ? -1 : table.add(pipe)));
  vm.objects.ints(array.ref).set(ours);
  return pid;
}

function* waitForExit(thread: Thread, pid: bigint, reaps: boolean): Steps<number> {
  const { exitCodes } = thread.vm.service(Children);
  const exit = exitCodes.get(Number(pid));
  if (exit === undefined) return NOT_A_CHILD;
  const code = yield* thread.vm.scheduler.await(thread, exit);
  if (reaps) exitCodes.delete(Number(pid));
  return code;
}

function statusOf(vm: Runtime, pid: bigint, startTime = BigInt(ANY_TIME)): processes.ProcessStatus | undefined {
  const status = vm.service(processes.ProcessTable).status(Number(pid));
  return Number(startTime) === ANY_TIME || status?.startTime === Number(startTime) ? status : undefined;
}

/** Fills the arrays as far as they reach, and returns the full count. A `parent` of 0 asks for every process. */
function listProcesses({ vm }: Thread, parent: bigint, ...arrays: [pids: Ref, parents: Ref, startTimes: Ref]): number {
  const found = vm
    .service(processes.ProcessTable)
    .all()
    .filter((status) => parent === 0n || status.parent === Number(parent));
  for (const [i, column] of (["pid", "parent", "startTime"] as const).entries()) {
    if (arrays[i] === NULL) continue;
    const into = longs(vm, arrays[i]);
    into.set(found.slice(0, into.length).map((status) => BigInt(status[column])));
  }
  return found.length;
}

function describe({ vm }: Thread, info: Ref, pid: bigint): void {
  const { objects, strings } = vm;
  const status = statusOf(vm, pid);
  if (status === undefined) return;
  objects.setLong(info, "startTime", BigInt(status.startTime));
  objects.setLong(info, "totalTime", BigInt(status.cpuTime) * 1_000_000n);
  objects.setRef(info, "user", strings.create(processes.ownerOf(status.pid)));
  const words = processes.commandLineOf(status.pid);
  objects.setRef(info, "command", strings.create(processes.executableOf(status.pid) ?? words[0]));
  if (words.length > 0) objects.setRef(info, "commandLine", strings.create(words.join(" ")));
  if (words.length > 1) objects.setRef(info, "arguments", objects.stringArrayOf(words.slice(1)));
}

export const childProcessNatives = (): NativeTable[] => [
  staticNatives("java/lang/ProcessImpl", { "init()V": () => {} }),
  ...reporting(
    ({ errno, message }) => ioException(`error=${errno}, ${message}`),
    instanceNatives("java/lang/ProcessImpl", {
      "forkAndExec(I[B[B[BI[BI[B[IZ)I": (
        thread,
        _,
        _mode,
        _helper,
        program,
        args,
        _argc,
        environment,
        _envc,
        ...rest
      ) => start(thread, program, args, environment, ...rest),
    }),
  ),
  staticNatives("java/lang/ProcessHandleImpl", {
    "initNative()V": () => {},
    "getCurrentPid0()J": () => BigInt(processes.ownPid()),
    "waitForProcessExit0(JZ)I": waitForExit,
    "isAlive0(J)J": ({ vm }, pid) => BigInt(statusOf(vm, pid)?.startTime ?? -1),
    "parent0(JJ)J": ({ vm }, pid, startTime) => BigInt(statusOf(vm, pid, startTime)?.parent ?? -1),
    "getProcessPids0(J[J[J[J)I": listProcesses,
    "destroy0(JJZ)Z": ({ vm }, pid, startTime, isForced) =>
      statusOf(vm, pid, startTime) !== undefined && processes.terminate(Number(pid), isForced),
  }),
  staticNatives("java/lang/ProcessHandleImpl$Info", { "initIDs()V": () => {} }),
  instanceNatives("java/lang/ProcessHandleImpl$Info", { "info0(J)V": describe }),
];
