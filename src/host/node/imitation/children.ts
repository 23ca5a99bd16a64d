import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { closeSync } from "node:fs";
import type { Socket } from "node:net";
import { constants } from "node:os";
import { Child, type Command, SIGNALLED } from "../../posix/children.ts";
import { attempt } from "../../posix/errors.ts";
import { Poll } from "../../posix/open-file.ts";
import { locate } from "../programs.ts";
import { ChildInput, ChildOutput, makePipes, type Pipe } from "./pipes.ts";

const SHELL = "/bin/sh";

class NodeChild extends Child {
  exitCode: number | undefined = undefined;

  constructor(pid: number, child: ChildProcess) {
    super(pid);
    child.unref();
    child.on("exit", (code, signal) => {
      this.exitCode = code ?? SIGNALLED + (signal ? constants.signals[signal] : 0);
      this.notify();
    });
  }

  poll(): Poll {
    return this.exitCode === undefined ? Poll.none : Poll.in;
  }
}

/** A script with no `#!` line is the shell's. Only with glibc does Node see to that itself. */
function spawnOrInterpret(file: string, args: string[], options: SpawnOptions): ChildProcess {
  try {
    return spawn(file, args, options);
  } catch (caught) {
    if ((caught as NodeJS.ErrnoException).errno !== -constants.errno.ENOEXEC) throw caught;
    return spawn(SHELL, [file, ...args], { ...options, argv0: SHELL });
  }
}

/** Node takes only text, so bytes that are not UTF-8 do not reach the child as they are. */
export function startChild(command: Command): Child | Promise<never> {
  const { streams } = command;
  let [file, argv0, ...args] = [locate(command), command.program, ...command.args].map(String);
  const fds = streams.map((stream) => stream && attempt(() => stream.hostFd));
  // A child that opened a named pipe as /dev/stdin would wait for a writer, so there Node's socket serves better.
  const piped = [...fds.keys()].filter((i) => fds[i] === undefined && i > 0);
  const made = makePipes(piped.length) ?? [];
  const pipes = fds.map((_, i): Pipe | undefined => made[piped.indexOf(i)]);
  const stdio = fds.map((fd, i) => fd ?? pipes[i]?.[1] ?? "pipe");
  if (stdio.length === 2) {
    if (stdio[1] === "pipe") [file, argv0, args] = [SHELL, "sh", ["-c", 'exec "$0" "$@" 2>&1', file, ...args]];
    stdio.push(stdio[1] === "pipe" ? 2 : stdio[1]);
  }
  const fail = (error: unknown): never => {
    for (const fd of made.flat()) closeSync(fd);
    throw error;
  };
  const env = Object.fromEntries(command.environment.map((entry) => `${entry}`.split(/=(.*)/s, 2)));
  let child: ChildProcess;
  try {
    child = spawnOrInterpret(file, args, { argv0, cwd: command.folder?.toString(), env, stdio });
  } catch (caught) {
    return fail(caught);
  }
  if (child.pid === undefined) return new Promise((resolve) => child.on("error", resolve)).then(fail);
  const ends = fds.map((fd, i) => {
    if (fd !== undefined) return undefined;
    if (i === 0) return new ChildInput(child.stdio[0] as Socket);
    const pipe = pipes[i];
    if (pipe !== undefined) closeSync(pipe[1]);
    return new ChildOutput(pipe?.[0] ?? (child.stdio[i] as Socket));
  });
  return new NodeChild(child.pid, child).connect(streams, ends);
}
