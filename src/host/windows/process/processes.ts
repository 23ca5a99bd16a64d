// The system's processes.

import { join, normalize } from "node:path";
import { nodeProcesses } from "../../node/processes.ts";
import type { Processes, ProcessStatus } from "../../processes.ts";
import type { Win32 } from "../../win32/api.ts";
import { findPatterns } from "../../win32/command-line.ts";
import { LONGEST_PATH, MILLISECONDS_TO_1970, TICKS_PER_MILLISECOND } from "../../win32/constants.ts";
import { Kernel32, Ntdll } from "../../win32/dlls.ts";
import { DESTROYED, exitCodeOf, ProcessAccess, STILL_ACTIVE } from "../../win32/processes.ts";
import { ownerOf } from "./owner.ts";

const TH32CS_SNAPPROCESS = 2;
const PROCESS_BASIC_INFORMATION = 0;

/** `PROCESSENTRY32W`, in 32-bit words. */
enum ProcessEntry {
  length = 0,
  processId = 2,
  parentProcessId = 8,
  size = 142,
}

/** `PROCESS_BASIC_INFORMATION`, in 64-bit words. */
enum BasicInformation {
  inheritedFromProcessId = 5,
  size = 6,
}

/** Undefined if there is no such process, or it is closed to us. */
function withProcess<Result>(
  win32: Win32,
  pid: number,
  use: (handle: number) => Result,
  access = ProcessAccess.queryLimitedInformation,
): Result | undefined {
  const handle = pid === pid >>> 0 ? win32.call(Kernel32.OpenProcess, access, false, pid) : 0;
  if (handle === 0) return undefined;
  try {
    return use(handle);
  } finally {
    win32.call(Kernel32.CloseHandle, handle);
  }
}

function lifeOf(win32: Win32, handle: number): Pick<ProcessStatus, "startTime" | "cpuTime" | "hasEnded"> {
  const [creation, exit, kernel, user] = [0, 1, 2, 3].map(() => new BigInt64Array(1));
  const isKnown = win32.call(Kernel32.GetProcessTimes, handle, creation, exit, kernel, user);
  return {
    startTime: isKnown ? Number(creation[0] / TICKS_PER_MILLISECOND - MILLISECONDS_TO_1970) : 0,
    cpuTime: Number((kernel[0] + user[0]) / TICKS_PER_MILLISECOND),
    hasEnded: exitCodeOf(win32, handle) !== STILL_ACTIVE,
  };
}

/** -1 unless the process runs. */
function startTimeOf(win32: Win32, pid: number): number {
  const life = withProcess(win32, pid, (handle) => lifeOf(win32, handle));
  return life === undefined || life.hasEnded ? -1 : life.startTime;
}

function statusOf(win32: Win32, pid: number, handle: number): ProcessStatus {
  const life = lifeOf(win32, handle);
  const facts = new BigInt64Array(BasicInformation.size);
  win32.call(Ntdll.NtQueryInformationProcess, handle, PROCESS_BASIC_INFORMATION, facts, facts.byteLength, 0);
  const parent = Number(facts[BasicInformation.inheritedFromProcessId]);
  // A process remembers its parent's number, which a later process may have taken.
  const parentStart = startTimeOf(win32, parent);
  return { ...life, pid, parent: parentStart > 0 && parentStart <= life.startTime ? parent : 0, virtualSize: -1 };
}

function listAll(win32: Win32): ProcessStatus[] {
  const snapshot = win32.check(Kernel32.CreateToolhelp32Snapshot, TH32CS_SNAPPROCESS, 0);
  const entry = new Uint32Array(ProcessEntry.size);
  entry[ProcessEntry.length] = entry.byteLength;
  const found: ProcessStatus[] = [];
  for (let step = Kernel32.Process32FirstW; win32.call(step, snapshot, entry); step = Kernel32.Process32NextW) {
    const [pid, parent] = [entry[ProcessEntry.processId], entry[ProcessEntry.parentProcessId]];
    found.push({ pid, parent, startTime: startTimeOf(win32, pid), cpuTime: -1, virtualSize: -1 });
  }
  win32.call(Kernel32.CloseHandle, snapshot);
  return found;
}

function executableOf(win32: Win32, handle: number): string | undefined {
  const [text, length] = [Buffer.allocUnsafe(2 * LONGEST_PATH), Uint32Array.of(LONGEST_PATH)];
  const isKnown = win32.call(Kernel32.QueryFullProcessImageNameW, handle, 0, text, length);
  return isKnown ? text.toString("utf16le", 0, 2 * length[0]) : undefined;
}

/** Windows looks for a bare name beside the running program first, so to `java.exe` "java" means itself. */
function commandFor(program: string, javaHome: string): string[] {
  const own = join(javaHome, "bin", "java");
  const name = normalize(program)
    .toLowerCase()
    .replace(/w?(\.exe)?$/, "");
  const words = name === "java" || name === own.toLowerCase() ? nodeProcesses.commandFor(own, javaHome) : [];
  return words.length > 1 ? words : [program];
}

export const windowsProcesses = (win32: Win32): Processes => ({
  ...nodeProcesses,
  supplementaryGroups: () => [],
  status: (pid) => withProcess(win32, pid, (handle) => statusOf(win32, pid, handle)),
  all: () => listAll(win32),
  executableOf: (pid) => withProcess(win32, pid, (handle) => executableOf(win32, handle)),
  // `java.exe` does not read another process's memory for these.
  commandLineOf: () => [],
  ownerOf: (pid) => withProcess(win32, pid, (handle) => ownerOf(win32, handle)),
  terminate: (pid) =>
    withProcess(
      win32,
      pid,
      (handle) => win32.call(Kernel32.TerminateProcess, handle, DESTROYED),
      ProcessAccess.terminate,
    ) ?? false,
  commandFor,
  shellPrefix: "",
  ownPatterns: () => findPatterns(win32.call(Kernel32.GetCommandLineW) ?? ""),
});
