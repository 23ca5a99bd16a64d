// What the machine has, and what this process uses of it. A figure that the system does not give is -1.
import { cpus, freemem, totalmem } from "node:os";
import { attempt } from "../posix/errors.ts";
import { listNames, readSystemFile } from "../posix/file-system.ts";

/** The number that follows `label` at the start of a line of a system file. */
function figure(path: string, label: string, unit = 1): number {
  const digits = readSystemFile(path)?.match(new RegExp(`^${label}\\s+(\\d+)`, "m"))?.[1];
  return digits === undefined ? -1 : unit * Number(digits);
}

const memoryFigure = (name: string): number => figure("/proc/meminfo", `${name}:`, 1024);

export const totalMemory = totalmem;
export const totalSwap = (): number => memoryFigure("SwapTotal");
export const freeSwap = (): number => memoryFigure("SwapFree");
/** On Linux, Node counts the file cache as free, and Java does not. */
export const freeMemory = (): number => (process.platform === "linux" ? memoryFigure("MemFree") : freemem());
export const virtualMemory = (): number => figure("/proc/self/status", "VmSize:", 1024);

export const maxDescriptors = (): number => figure("/proc/self/limits", "Max open files");
/** The listing itself takes one. */
export const openDescriptors = (): number => (attempt(() => listNames("/dev/fd").length) ?? 0) - 1;

/** In milliseconds. */
export function processCpuTime(): { user: number; total: number } {
  const { user, system } = process.cpuUsage();
  return { user: user / 1000, total: (user + system) / 1000 };
}

/** The milliseconds that all processors together have worked, and have been on. */
export function machineCpuTime(): { busy: number; total: number } {
  let busy = 0;
  let idle = 0;
  for (const { times } of cpus()) {
    busy += times.user + times.nice + times.sys + times.irq;
    idle += times.idle;
  }
  return { busy, total: busy + idle };
}
