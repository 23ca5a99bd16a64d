// Processes and what they use, as `ps` and `sysctl` tell of them.
import { RealDate } from "../node/clock.ts";
import { nodeProcesses } from "../node/processes.ts";
import { nodeResources } from "../node/resources.ts";
import { errnoOf, SystemError } from "../posix/errors.ts";
import type { Processes, ProcessStatus, Resources } from "../processes.ts";
import { outputOf, run } from "./commands.ts";
import { darwinFiles } from "./files.ts";

const PS = "/bin/ps";
const KIB = 1024;

/** With `-ww` no line is cut, and with `=` a column has no heading. */
const columns = (...names: string[]): string[] => ["-ww", ...names.flatMap((name) => ["-o", `${name}=`])];

/** Processor time is "minutes:seconds.hundredths", and the start as in "Mon Jan  5 09:30:00 2026". */
const STATUS_LINE = /^ *(\d+) +(\d+) +(\d+) +([\d:.]+) +(.*\d)/gm;

const secondsOf = (time: string): number => time.split(":").reduce((sum, part) => 60 * sum + Number(part), 0);

function list(...selection: string[]): ProcessStatus[] {
  const { pid: lister, stdout } = run(PS, ...columns("pid", "ppid", "vsz", "time", "lstart"), ...selection);
  return Array.from((stdout ?? "").matchAll(STATUS_LINE), ([, pid, parent, size, time, start]) => ({
    pid: Number(pid),
    parent: Number(parent),
    startTime: RealDate.parse(`${start} UTC`),
    cpuTime: Math.round(1000 * secondsOf(time)),
    virtualSize: KIB * Number(size),
  })).filter(({ pid }) => pid !== lister);
}

/** A sandbox may refuse to run `ps`. A process can then still be waited for and ended, with a start time of 0 for unknown. */
function status(pid: number): ProcessStatus | undefined {
  if (pid <= 0 || pid !== (pid | 0) || errnoOf(() => process.kill(pid, 0)) === new SystemError("ESRCH").errno)
    return undefined;
  return list("-p", `${pid}`)[0] ?? { pid, parent: -1, startTime: 0, cpuTime: 0, virtualSize: -1 };
}

const column = (pid: number, name: string): string | undefined =>
  outputOf(PS, ...columns(name), "-p", `${pid}`).trim() || undefined;

/** `ps` joins the words with spaces, so another process's arguments cannot be told apart. */
function commandLineOf(pid: number): string[] {
  if (pid === process.pid) return [process.argv0, ...process.execArgv, ...process.argv.slice(1)];
  const line = column(pid, "args");
  return line === undefined ? [] : [line];
}

function ownerOf(pid: number): string | undefined {
  const uid = Number(column(pid, "uid"));
  return darwinFiles.accounts("passwd").find(({ id }) => id === uid)?.name;
}

export const darwinProcesses: Processes = {
  ...nodeProcesses,
  // On Darwin the effective group is always among them.
  supplementaryGroups: () => process.getgroups?.() ?? [],
  status,
  all: () => list("-A"),
  executableOf: (pid) => (pid === process.pid ? process.execPath : column(pid, "comm")),
  commandLineOf,
  ownerOf,
};

/** As in "total = 2048.00M  used = 1085.25M  free = 962.75M". */
function swap(label: "total" | "free"): number {
  const size = new RegExp(`${label} = ([\\d.]+)M`).exec(outputOf("/usr/sbin/sysctl", "-n", "vm.swapusage"))?.[1];
  return size === undefined ? -1 : Math.round(KIB * KIB * Number(size));
}

export const darwinResources: Resources = {
  ...nodeResources,
  pageSize: () => (process.arch === "arm64" ? 16 * KIB : 4 * KIB),
  totalSwap: () => swap("total"),
  freeSwap: () => swap("free"),
  virtualMemory: () => status(process.pid)?.virtualSize ?? -1,
  residentMemory: () => ({ total: process.memoryUsage.rss(), anonymous: 0 }),
  // The shell inherits this process's limit.
  maxDescriptors: () => Number(outputOf("/bin/sh", "-c", "ulimit -n")) || -1,
};
