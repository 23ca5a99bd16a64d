// `Process` and `ProcessHandle`.

import { NULL, type Ref } from "../../../heap/layout.ts";
import type { Child } from "../../../host/posix/children.ts";
import { Poll } from "../../../host/posix/open-file.ts";
import type { ProcessStatus } from "../../../host/processes.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { descriptors, pollUntil, settle, systemOf } from "../../io/descriptors.ts";
import { ioException, reporting } from "../../io/system-errors.ts";
import { longs } from "../../natives/arrays.ts";

const InfoField = instanceFields("java/lang/ProcessHandleImpl$Info", {
  command: "reference",
  commandLine: "reference",
  arguments: "reference",
  startTime: "long",
  totalTime: "long",
  user: "reference",
});

const NOT_A_CHILD = -2;
/** The start time that matches any. */
const ANY_TIME = 0;

/** The children whose exit codes the library has yet to collect, by pid. */
class Children {
  readonly byPid = new Map<number, Child>();

  dispose(): void {
    for (const child of this.byPid.values()) child.release();
  }
}

/** The strings in a byte array, each ended by a zero. */
const cStrings = (vm: Runtime, block: Ref): Buffer[] =>
  Buffer.from(vm.objects.bytes(block))
    .toString("latin1")
    .split("\0")
    .slice(0, -1)
    .map((word) => Buffer.from(word, "latin1"));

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
  const [name] = cStrings(vm, program);
  const words = vm.host.processes.commandFor(`${name}`, vm.options.javaHome).map((word) => Buffer.from(word));
  const [place] = folder === NULL ? [surroundings.isEmbedded ? Buffer.from(".") : undefined] : cStrings(vm, folder);
  const starting = table.system.startChild({
    program: words.length === 1 ? name : words[0],
    args: [...words.slice(1), ...cStrings(vm, args)],
    environment: environment === NULL ? surroundings.environmentEntries : cStrings(vm, environment),
    folder: place && surroundings.resolve(place),
    searchPath: surroundings.environment.PATH,
    streams: mergesErrors ? streams.slice(0, 2) : streams,
  });
  const child = yield* settle(thread, starting);
  const { pid, pipes } = child;
  vm.service(Children).byPid.set(pid, child.retain());
  const ours = streams.map((_, i) => pipes[i]).map((pipe) => (pipe === undefined ? -1 : table.add(pipe)));
  vm.objects.ints(array.ref).set(ours);
  return pid;
}

function* waitForExit(thread: Thread, pid: bigint, reaps: boolean): Steps<number> {
  const { vm } = thread;
  const { byPid } = vm.service(Children);
  const child = byPid.get(Number(pid));
  if (child === undefined) return NOT_A_CHILD;
  while (child.exitCode === undefined)
    yield* pollUntil(thread, [child], () => child.poll(Poll.in) !== Poll.none, child.checkInterval);
  // Output that is being copied to an embedded VM's stream arrives before the program learns of the end.
  systemOf(vm).kernel?.deliverEvents(0);
  if (reaps && byPid.delete(child.pid)) child.release();
  return child.exitCode;
}

function statusOf(vm: Runtime, pid: bigint, startTime = BigInt(ANY_TIME)): ProcessStatus | undefined {
  const status = vm.host.processes.status(Number(pid));
  return Number(startTime) === ANY_TIME || status?.startTime === Number(startTime) ? status : undefined;
}

/** Fills the arrays as far as they reach, and returns the full count. A `parent` of 0 asks for every process. */
function listProcesses({ vm }: Thread, parent: bigint, ...arrays: [pids: Ref, parents: Ref, startTimes: Ref]): number {
  const found = vm.host.processes.all().filter((status) => parent === 0n || status.parent === Number(parent));
  for (const [i, column] of (["pid", "parent", "startTime"] as const).entries()) {
    if (arrays[i] === NULL) continue;
    const into = longs(vm, arrays[i]);
    into.set(found.slice(0, into.length).map((status) => BigInt(status[column])));
  }
  return found.length;
}

function describe({ vm }: Thread, info: Ref, pid: bigint): void {
  const { objects, strings } = vm;
  const { processes } = vm.host;
  const status = statusOf(vm, pid);
  if (status === undefined) return;
  objects.setLong(info, InfoField.startTime, BigInt(status.startTime));
  objects.setLong(info, InfoField.totalTime, BigInt(status.cpuTime) * 1_000_000n);
  objects.setRef(info, InfoField.user, strings.create(processes.ownerOf(status.pid)));
  const words = processes.commandLineOf(status.pid);
  objects.setRef(info, InfoField.command, strings.create(processes.executableOf(status.pid) ?? words[0]));
  if (words.length > 0) objects.setRef(info, InfoField.commandLine, strings.create(words.join(" ")));
  if (words.length > 1) objects.setRef(info, InfoField.arguments, objects.stringArrayOf(words.slice(1)));
}

export const childProcessNatives = (): NativeTable[] => [
  staticNatives("java/lang/ProcessImpl", { "init()V": () => {} }),
  ...reporting(
    ({ errno, message }, { vm }) => ioException(vm.library.release.errors.cannotStart(errno, message)),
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
    "getCurrentPid0()J": ({ vm }) => BigInt(vm.host.processes.ownPid),
    "waitForProcessExit0(JZ)I": waitForExit,
    "isAlive0(J)J": ({ vm }, pid) => BigInt(statusOf(vm, pid)?.startTime ?? -1),
    "parent0(JJ)J": ({ vm }, pid, startTime) => BigInt(statusOf(vm, pid, startTime)?.parent ?? -1),
    "getProcessPids0(J[J[J[J)I": listProcesses,
    "destroy0(JJZ)Z": ({ vm }, pid, startTime, isForced) =>
      statusOf(vm, pid, startTime) !== undefined && vm.host.processes.terminate(Number(pid), isForced),
  }),
  staticNatives("java/lang/ProcessHandleImpl$Info", { "initIDs()V": () => {} }),
  instanceNatives("java/lang/ProcessHandleImpl$Info", { "info0(J)V": describe }),
];
