// What the machine has, and what this process uses of it.

import { kMaxLength } from "node:buffer";
import { availableParallelism, cpus, freemem, loadavg, totalmem } from "node:os";
import { attempt } from "../posix/errors.ts";
import type { Resources } from "../processes.ts";
import { listNames, readSystemFile } from "./files.ts";

/** The number that follows `label` at the start of a line of a system file. */
function figure(path: string, label: string, unit = 1): number {
  const digits = readSystemFile(path)?.match(new RegExp(`^${label}\\s+(\\d+)`, "m"))?.[1];
  return digits === undefined ? -1 : unit * Number(digits);
}

const memoryFigure = (name: string): number => figure("/proc/meminfo", `${name}:`, 1024);

export const totalSwap = (): number => memoryFigure("SwapTotal");

function processCpuTime(): { user: number; total: number } {
  const { user, system } = process.cpuUsage();
  return { user: user / 1000, total: (user + system) / 1000 };
}

function machineCpuTime(): { busy: number; total: number } {
  let busy = 0;
  let idle = 0;
  for (const { times } of cpus()) {
    busy += times.user + times.nice + times.sys + times.irq;
    idle += times.idle;
  }
  return { busy, total: busy + idle };
}

function residentMemory(): { total: number; anonymous: number } {
  const status = readSystemFile("/proc/self/status") ?? "";
  const [total, anonymous] = [/^VmRSS:\s+(\d+)/m, /^RssAnon:\s+(\d+)/m].map(
    (line) => 1024 * Number(line.exec(status)?.[1] ?? 0),
  );
  return { total, anonymous };
}

/** What one of the process's limits leaves, given the figure that counts against that limit. */
function leftUnder(limit: string, usage: string): number {
  const most = figure("/proc/self/limits", `Max ${limit}`);
  return most < 0 ? Number.POSITIVE_INFINITY : most - figure("/proc/self/status", `${usage}:`, 1024);
}

const SMALLEST_PAGE = 4096;
const AT_PAGESZ = 6n;

/** Linux on arm64 is built for pages of 4, 16 or 64 KiB, and tells a process which among its pairs of key and value. */
function pageSize(): number {
  if (process.arch !== "arm64") return SMALLEST_PAGE;
  const pairs = Buffer.from(readSystemFile("/proc/self/auxv") ?? "", "latin1");
  for (let at = 0; at + 16 <= pairs.length; at += 16)
    if (pairs.readBigUInt64LE(at) === AT_PAGESZ) return Number(pairs.readBigUInt64LE(at + 8));
  return SMALLEST_PAGE;
}

export const nodeResources: Resources = {
  processorCount: availableParallelism,
  loadAverages: loadavg,
  processCpuTime,
  machineCpuTime,
  pageSize,
  totalMemory: totalmem,
  // On Linux, Node counts the file cache as free, and Java does not.
  freeMemory: () => (process.platform === "linux" ? memoryFigure("MemFree") : freemem()),
  totalSwap,
  freeSwap: () => memoryFigure("SwapFree"),
  virtualMemory: () => figure("/proc/self/status", "VmSize:", 1024),
  addressSpaceLeft: () => Math.min(leftUnder("address space", "VmSize"), leftUnder("data size", "VmData")),
  largestBuffer: kMaxLength,
  residentMemory,
  // The listing itself takes one.
  openDescriptors: () => (attempt(() => listNames("/dev/fd").length) ?? 0) - 1,
  maxDescriptors: () => figure("/proc/self/limits", "Max open files"),
  descriptorCeiling: () => figure("/proc/self/limits", "Max open files +\\S+"),
};
