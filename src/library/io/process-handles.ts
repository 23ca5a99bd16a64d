// `ProcessHandle`, but for the wait for a process's end, which each platform has.
import { NULL, type Ref } from "../../heap/layout.ts";
import type { ProcessStatus } from "../../host/processes.ts";
import { instanceFields } from "../../runtime/library/members.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../runtime/natives.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Thread } from "../../runtime/threads/thread.ts";
import { longs } from "../natives/arrays.ts";

const InfoField = instanceFields("java/lang/ProcessHandleImpl$Info", {
  command: "reference",
  commandLine: "reference",
  arguments: "reference",
  startTime: "long",
  totalTime: "long",
  user: "reference",
});

/** The start time that matches any. */
const ANY_TIME = 0;

function statusOf(vm: Runtime, pid: bigint, startTime = BigInt(ANY_TIME)): ProcessStatus | undefined {
  const status = vm.host.processes.status(Number(pid));
  if (status?.hasEnded) return undefined;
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
  const status = processes.status(Number(pid));
  if (status === undefined) return;
  objects.setLong(info, InfoField.startTime, BigInt(status.startTime));
  objects.setLong(info, InfoField.totalTime, BigInt(status.cpuTime) * 1_000_000n);
  objects.setRef(info, InfoField.user, strings.create(processes.ownerOf(status.pid)));
  const words = processes.commandLineOf(status.pid);
  objects.setRef(info, InfoField.command, strings.create(processes.executableOf(status.pid) ?? words[0]));
  if (words.length > 0) objects.setRef(info, InfoField.commandLine, strings.create(words.join(" ")));
  if (words.length > 1) objects.setRef(info, InfoField.arguments, objects.stringArrayOf(words.slice(1)));
}

export const processHandleNatives = (): NativeTable[] => [
  staticNatives("java/lang/ProcessHandleImpl", {
    "initNative()V": () => {},
    "getCurrentPid0()J": ({ vm }) => BigInt(vm.host.processes.ownPid),
    "isAlive0(J)J": ({ vm }, pid) => BigInt(statusOf(vm, pid)?.startTime ?? -1),
    "parent0(JJ)J": ({ vm }, pid, startTime) => BigInt(statusOf(vm, pid, startTime)?.parent ?? -1),
    "getProcessPids0(J[J[J[J)I": listProcesses,
    "destroy0(JJZ)Z": ({ vm }, pid, startTime, isForced) =>
      statusOf(vm, pid, startTime) !== undefined && vm.host.processes.terminate(Number(pid), isForced),
  }),
  staticNatives("java/lang/ProcessHandleImpl$Info", { "initIDs()V": () => {} }),
  instanceNatives("java/lang/ProcessHandleImpl$Info", { "info0(J)V": describe }),
];
