// Processes, as Node and Linux's /proc tell of them.

import { readFileSync, readlinkSync } from "node:fs";
import { attempt, succeeds } from "../posix/errors.ts";
import type { Processes, ProcessStatus } from "../processes.ts";
import type { Surroundings } from "../surroundings.ts";
import { accounts, listNames, readSystemFile, statIfAny } from "./files.ts";
import { commandFor } from "./library.ts";

/** The kernel counts a process's times in ticks of this many milliseconds. */
const TICK = 10;

/** Node's own list always includes the effective group. */
const supplementaryGroups = (): number[] =>
  (
    readSystemFile("/proc/self/status")
      ?.match(/^Groups:(.*)/m)?.[1]
      .match(/\d+/g) ?? []
  ).map(Number);

let knownBootTime: number | undefined;

/** Read once, since it moves when the clock is set. */
function bootTime(): number {
  knownBootTime ??= 1000 * Number(readSystemFile("/proc/stat")?.match(/^btime (\d+)/m)?.[1] ?? 0);
  return knownBootTime;
}

function status(pid: number): ProcessStatus | undefined {
  const line = readSystemFile(`/proc/${pid}/stat`);
  if (line === undefined) return undefined;
  // The command's name, in parentheses, may hold anything. The numbers are those of the fields in proc(5).
  const fields = line.slice(line.lastIndexOf(")") + 2).split(" ");
  const field = (number: number): number => Number(fields[number - 3]);
  const [startTime, cpuTime] = [bootTime() + TICK * field(22), TICK * (field(14) + field(15))];
  return { pid, parent: field(4), startTime, cpuTime, virtualSize: field(23) };
}

function all(): ProcessStatus[] {
  const names = attempt(() => listNames("/proc")) ?? [];
  return names.flatMap((name) => (/^\d+$/.test(name) ? (status(Number(name)) ?? []) : []));
}

const executableOf = (pid: number): string | undefined => attempt(() => readlinkSync(`/proc/${pid}/exe`));

const commandLineOf = (pid: number): string[] =>
  (attempt(() => readFileSync(`/proc/${pid}/cmdline`, "utf8")) ?? "").split("\0").slice(0, -1);

function ownerOf(pid: number): string | undefined {
  const uid = statIfAny(`/proc/${pid}`)?.uid;
  return accounts("passwd").find(({ id }) => id === uid)?.name;
}

const terminate = (pid: number, isForced: boolean): boolean =>
  pid > 0 && succeeds(() => process.kill(pid, isForced ? "SIGKILL" : "SIGTERM"));

function runInShell(command: string, surroundings: Surroundings): string | undefined {
  const { spawnSync }: typeof import("node:child_process") = require("node:child_process");
  const output = surroundings.isEmbedded ? "pipe" : "inherit";
  const result = spawnSync(command, {
    shell: true,
    cwd: surroundings.isEmbedded ? surroundings.workingFolder : undefined,
    env: surroundings.environment,
    stdio: ["ignore", output, output],
    encoding: "utf8",
  });
  for (const stream of ["stdout", "stderr"] as const)
    if (result[stream]) surroundings.printLine(stream, result[stream].replace(/\n$/, ""));
  return result.error?.message;
}

export const nodeProcesses: Processes = {
  ownPid: process.pid,
  identity: (which) => process[which]?.() ?? -1,
  supplementaryGroups,
  status,
  all,
  executableOf,
  commandLineOf,
  ownerOf,
  terminate,
  commandFor,
  shellPrefix: "/bin/sh -c ",
  ownPatterns: () => [],
  runInShell,
};
