// This process and others, and what they use of the machine. `System` starts children.
import type { Surroundings } from "./surroundings.ts";

export interface ProcessStatus {
  readonly pid: number;
  readonly parent: number;
  /** In milliseconds since 1970. With the pid, it identifies a process. */
  readonly startTime: number;
  /** In milliseconds. */
  readonly cpuTime: number;
  readonly virtualSize: number;
  /** Windows tells of a process that has ended, for as long as some handle refers to it. */
  readonly hasEnded?: boolean;
}

export interface Processes {
  readonly ownPid: number;
  /** -1 where the system has no such thing. */
  identity(which: "getuid" | "geteuid" | "getgid" | "getegid"): number;
  supplementaryGroups(): number[];

  status(pid: number): ProcessStatus | undefined;
  all(): ProcessStatus[];
  executableOf(pid: number): string | undefined;
  commandLineOf(pid: number): string[];
  ownerOf(pid: number): string | undefined;
  /** Tells whether the process could be asked to end, or be ended. */
  terminate(pid: number, isForced: boolean): boolean;

  /** The words of the command that takes the place of `program`, for a VM whose library is at `javaHome`. */
  commandFor(program: string, javaHome: string): string[];
  /** What `java` prints before a line that it gives to the shell. */
  readonly shellPrefix: string;
  /** For each argument of this process, whether it has wildcards that no shell has expanded. Empty where shells do. */
  ownPatterns(): boolean[];
  /** Runs a line of the shell's to its end, while the whole process waits. The result is why it could not be run. */
  runInShell(command: string, surroundings: Surroundings): string | undefined;
}

/** A container's limits, in bytes. */
export interface ContainerMemory {
  readonly limit: number;
  /** The limit, and the swap space that the group may use besides. Beyond this the kernel kills the process. */
  readonly limitWithSwap: number;
}

/** Sizes are in bytes, and times in milliseconds. A figure that the system does not give is -1. */
export interface Resources {
  processorCount(): number;
  /** The system's load over the last 1, 5 and 15 minutes. */
  loadAverages(): number[];
  processCpuTime(): { user: number; total: number };
  /** How long all processors together have worked, and have been on. */
  machineCpuTime(): { busy: number; total: number };

  pageSize(): number;
  totalMemory(): number;
  freeMemory(): number;
  totalSwap(): number;
  freeSwap(): number;
  /** The addresses that this process has taken. */
  virtualMemory(): number;
  /** How much more the process's limits let it map. Infinite if it has none. */
  addressSpaceLeft(): number;
  /** The most bytes that one typed array can have. */
  readonly largestBuffer: number;
  /** What this process has in memory, and the part that the kernel cannot drop and read again from a file. 0 if unknown. */
  residentMemory(): { total: number; anonymous: number };

  openDescriptors(): number;
  maxDescriptors(): number;
  /** The hard limit, to which the process may raise `maxDescriptors`. */
  descriptorCeiling(): number;
}
