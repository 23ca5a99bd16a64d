import type { ChildProcess } from "node:child_process";
import { accessSync, closeSync, constants, statSync } from "node:fs";
import type { Socket } from "node:net";
import { constants as os } from "node:os";
import { resolve } from "node:path";
import { attempt, SystemError, succeeds } from "../posix/errors.ts";
import { statIfAny } from "../posix/file-system.ts";
import type { Libc } from "../posix/libc.ts";
import type { OpenFile } from "../posix/open-file.ts";
import type { Environment } from "../surroundings.ts";
import { ChildInput, ChildOutput, makePipes, type Pipe, pump } from "./pipes.ts";

/** What a shell adds to the number of the signal that ended a process. */
const SIGNALLED = 0x80;

export interface Command {
  readonly program: string;
  readonly args: readonly string[];
  readonly environment: Environment;
  readonly folder: string;
  /** Where to look for the program: the parent's PATH, and not the child's. */
  readonly searchPath: string | undefined;
  /** Its input, output and error. `undefined` asks for a pipe, and with only two the error goes with the output. */
  readonly streams: readonly (OpenFile | undefined)[];
}

export interface Child {
  readonly pid: number;
  /** Our ends of the pipes that were asked for. */
  readonly pipes: readonly (OpenFile | undefined)[];
  readonly exitCode: Promise<number>;
}

/** Finds the program as `execvp` does. */
function locate({ program, folder, searchPath = ":/bin:/usr/bin" }: Command): string {
  if (!statSync(folder).isDirectory()) throw new SystemError("ENOTDIR");
  if (program.includes("/")) return program;
  const found = searchPath
    .split(":")
    .map((entry) => resolve(folder, entry, program))
    .filter((path) => program !== "" && statIfAny(path) !== undefined);
  const runnable = found.find((path) => statIfAny(path)?.isFile() && succeeds(() => accessSync(path, constants.X_OK)));
  if (runnable === undefined) throw new SystemError(found.length > 0 ? "EACCES" : "ENOENT");
  return runnable;
}

/** Starts a child process. It does not keep this one alive. Node tells the reason for some failures only later. */
export function startChild(libc: Libc | undefined, command: Command): Child | Promise<never> {
  const { spawn }: typeof import("node:child_process") = require("node:child_process");
  const { streams } = command;
  let file = locate(command);
  let { program: argv0, args } = command;
  // A stream that is no descriptor of the process's gets a pipe too, and is copied.
  const fds = streams.map((stream) => stream && attempt(() => stream.hostFd));
  // A child that opened a named pipe as /dev/stdin would wait for a writer, so there Node's socket serves better.
  const piped = [...fds.keys()].filter((i) => fds[i] === undefined && (i > 0 || libc !== undefined));
  const made = makePipes(libc, piped.length) ?? [];
  const pipes = fds.map((_, i): Pipe | undefined => made[piped.indexOf(i)]);
  const stdio = fds.map((fd, i) => fd ?? pipes[i]?.[i === 0 ? 0 : 1] ?? "pipe");
  if (stdio.length === 2) {
    if (stdio[1] === "pipe") [file, argv0, args] = ["/bin/sh", "sh", ["-c", 'exec "$0" "$@" 2>&1', file, ...args]];
    stdio.push(stdio[1] === "pipe" ? 2 : stdio[1]);
  }
  const fail = (error: unknown): never => {
    for (const fd of made.flat()) closeSync(fd);
    throw error;
  };
  let child: ChildProcess;
  try {
    child = spawn(file, args, { argv0, cwd: command.folder, env: { ...command.environment }, stdio });
  } catch (caught) {
    return fail(caught);
  }
  if (child.pid === undefined) return new Promise((resolve) => child.on("error", resolve)).then(fail);
  child.unref();
  const exitCode = new Promise<number>((resolve) =>
    child.on("exit", (code, signal) => resolve(code ?? SIGNALLED + (signal ? os.signals[signal] : 0))),
  );
  const ends = streams.map((stream, i) => {
    if (fds[i] !== undefined) return undefined;
    const pipe = pipes[i];
    if (pipe !== undefined) closeSync(pipe[i === 0 ? 0 : 1]);
    const ours = pipe?.[i === 0 ? 1 : 0] ?? (child.stdio[i] as Socket);
    const end = i === 0 ? new ChildInput(ours) : new ChildOutput(ours);
    if (stream === undefined) return end;
    const release = (): void => {
      end.release();
      stream.release();
    };
    end.retain();
    stream.retain();
    if (i === 0) exitCode.then(pump(stream, end, release));
    else pump(end, stream, release);
    return undefined;
  });
  return { pid: child.pid, pipes: ends, exitCode };
}
