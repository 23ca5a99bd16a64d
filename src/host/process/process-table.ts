// What Linux tells of any process.
import { readFileSync, readlinkSync } from "node:fs";
import { attempt, succeeds } from "../posix/errors.ts";
import { accounts, listNames, readSystemFile, statIfAny } from "../posix/file-system.ts";

/** The kernel counts a process's times in ticks of this many milliseconds. */
export const TICK = 10;

export interface ProcessStatus {
  readonly pid: number;
  readonly parent: number;
  /** In milliseconds since 1970. With the pid, it identifies a process. */
  readonly startTime: number;
  /** In milliseconds. */
  readonly cpuTime: number;
  readonly virtualSize: number;
}

export const ownPid = (): number => process.pid;

/** Node's own list always includes the effective group. */
export const supplementaryGroups = (): number[] =>
  (
    readSystemFile("/proc/self/status")
      ?.match(/^Groups:(.*)/m)?.[1]
      .match(/\d+/g) ?? []
  ).map(Number);

export class ProcessTable {
  /** Read once, since it moves when the clock is set. */
  private readonly bootTime = 1000 * Number(readSystemFile("/proc/stat")?.match(/^btime (\d+)/m)?.[1] ?? 0);

  status(pid: number): ProcessStatus | undefined {
    const line = readSystemFile(`/proc/${pid}/stat`);
    if (line === undefined) return undefined;
    // The command's name, in parentheses, may hold anything. The numbers are those of the fields in proc(5).
    const fields = line.slice(line.lastIndexOf(")") + 2).split(" ");
    const field = (number: number): number => Number(fields[number - 3]);
    const [startTime, cpuTime] = [this.bootTime + TICK * field(22), TICK * (field(14) + field(15))];
    return { pid, parent: field(4), startTime, cpuTime, virtualSize: field(23) };
  }

  all(): ProcessStatus[] {
    const names = attempt(() => listNames("/proc")) ?? [];
    return names.flatMap((name) => (/^\d+$/.test(name) ? (this.status(Number(name)) ?? []) : []));
  }
}

export const executableOf = (pid: number): string | undefined => attempt(() => readlinkSync(`/proc/${pid}/exe`));

export const commandLineOf = (pid: number): string[] =>
  (attempt(() => readFileSync(`/proc/${pid}/cmdline`, "utf8")) ?? "").split("\0").slice(0, -1);

export function ownerOf(pid: number): string | undefined {
  const uid = statIfAny(`/proc/${pid}`)?.uid;
  return accounts("passwd").find(({ id }) => id === uid)?.name;
}

export const terminate = (pid: number, isForced: boolean): boolean =>
  pid > 0 && succeeds(() => process.kill(pid, isForced ? "SIGKILL" : "SIGTERM"));
