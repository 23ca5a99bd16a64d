// Child processes, through `posix_spawn`.
import { closeSync } from "node:fs";
import { startTimer } from "../node/clock.ts";
import { descriptorNumbers } from "../node/files.ts";
import { locate } from "../node/programs.ts";
import { Child, type Command, SIGNALLED } from "../posix/children.ts";
import { attempt, errorOfNumber } from "../posix/errors.ts";
import { type Counterpart, Poll } from "../posix/open-file.ts";
import { KernelStream, makeBlocking, makePipe } from "./files.ts";
import { cString, F_DUPFD_CLOEXEC, type Libc } from "./libc.ts";
import type { Reactor } from "./reactor.ts";

const STANDARD_STREAMS = 3;
const SYS_PIDFD_OPEN = 434;
const WNOHANG = 1;
const POSIX_SPAWN_SETSIGDEF = 4;
const POSIX_SPAWN_SETSIGMASK = 8;
/** Room enough for `posix_spawn_file_actions_t`, `posix_spawnattr_t` or `sigset_t`. */
const OPAQUE_SIZE = 512;
const ADD_CHDIR = "int posix_spawn_file_actions_addchdir_np(void *, void *)";
const SHELL = Buffer.from("/bin/sh");
/** In milliseconds: for a kernel older than 5.3, and for a child that has outlived its VM. */
const CHECK_INTERVAL = 5;
const ORPHAN_INTERVAL = 1000;

class KernelChild extends Child {
  private code: number | undefined = undefined;
  /** A descriptor that is ready once the child has ended, if the kernel has those. */
  private readonly pidFd: number | undefined;

  constructor(
    private readonly reactor: Reactor,
    pid: number,
  ) {
    super(pid);
    this.pidFd = attempt(() =>
      reactor.own(reactor.libc.call("long syscall(long, long, long)", SYS_PIDFD_OPEN, pid, 0)),
    );
  }

  override get hostFd(): number {
    return this.pidFd ?? super.hostFd;
  }

  override get counterpart(): Counterpart {
    return "another process";
  }

  override get checkInterval(): number {
    return this.pidFd === undefined ? CHECK_INTERVAL : super.checkInterval;
  }

  get exitCode(): number | undefined {
    if (this.code !== undefined) return this.code;
    const status = new Int32Array(1);
    // If C code has reaped the child, its status is lost, and `java` takes it for 0 too.
    if (this.reactor.libc.attempt("int waitpid(int, void *, int)", this.pid, status, WNOHANG) === 0) return undefined;
    const signal = status[0] & 0x7f;
    this.code = signal === 0 ? (status[0] >> 8) & 0xff : SIGNALLED + signal;
    return this.code;
  }

  poll(): Poll {
    if (this.exitCode !== undefined) return Poll.in;
    if (this.pidFd !== undefined) this.reactor.watch(this, Poll.in);
    return Poll.none;
  }

  protected override close(): void {
    if (this.pidFd !== undefined) this.reactor.close(this.pidFd);
    this.reapInTheEnd();
  }

  private reapInTheEnd(): void {
    if (this.exitCode === undefined) startTimer(ORPHAN_INTERVAL, () => this.reapInTheEnd(), false);
  }
}

/** A null-terminated array of C strings, with the strings behind it in the same block. */
function stringArray(libc: Libc, words: readonly Buffer[]): Buffer {
  let offset = 8 * (words.length + 1);
  const block = Buffer.alloc(words.reduce((size, { length }) => size + length + 1, offset));
  const start = libc.koffi.address(block);
  for (const [i, word] of words.entries()) {
    block.writeBigUInt64LE(start + BigInt(offset), 8 * i);
    offset += word.copy(block, offset) + 1;
  }
  return block;
}

function signalSet(numbers: readonly number[]): BigUint64Array {
  const set = new BigUint64Array(OPAQUE_SIZE / 8);
  for (const number of numbers) set[0] |= 1n << BigInt(number - 1);
  return set;
}

/** glibc has had this since 2.29. */
function canChangeFolder(libc: Libc): boolean {
  try {
    return libc.function(ADD_CHDIR) !== undefined;
  } catch {
    return false;
  }
}

/** Gives the child `sources` as its standard streams, and no other descriptor. Returns its pid. */
function spawn(libc: Libc, command: Command, sources: readonly number[], defaultSignals: readonly number[]): number {
  const { folder, args } = command;
  const file = locate(command);
  const [actions, attributes] = [Buffer.alloc(OPAQUE_SIZE), Buffer.alloc(OPAQUE_SIZE)];
  const pid = new Int32Array(1);
  const environment = stringArray(libc, command.environment);
  const prototype = "int posix_spawn(void *, void *, void *, void *, void *, void *)";
  const run = (path: Buffer, words: Buffer[]): number =>
    libc.call(prototype, pid, cString(path), actions, attributes, stringArray(libc, words), environment);

  libc.call("int posix_spawnattr_init(void *)", attributes);
  libc.call("int posix_spawnattr_setsigdefault(void *, void *)", attributes, signalSet(defaultSignals));
  libc.call("int posix_spawnattr_setsigmask(void *, void *)", attributes, signalSet([]));
  libc.call("int posix_spawnattr_setflags(void *, short)", attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
  libc.call("int posix_spawn_file_actions_init(void *)", actions);
  try {
    for (const [fd, source] of sources.entries())
      libc.call("int posix_spawn_file_actions_adddup2(void *, int, int)", actions, source, fd);
    for (const fd of descriptorNumbers())
      if (fd >= STANDARD_STREAMS) libc.call("int posix_spawn_file_actions_addclose(void *, int)", actions, fd);
    let errno: number;
    if (folder === undefined || canChangeFolder(libc)) {
      if (folder !== undefined) libc.call(ADD_CHDIR, actions, cString(folder));
      errno = run(file, [command.program, ...args]);
      // A script with no `#!` line is the shell's.
      if (errno !== 0 && errorOfNumber(errno).code === "ENOEXEC") errno = run(SHELL, [SHELL, file, ...args]);
    } else errno = run(SHELL, [SHELL, Buffer.from("-c"), Buffer.from('cd "$0" && exec "$@"'), folder, file, ...args]);
    if (errno !== 0) throw errorOfNumber(errno);
    return pid[0];
  } finally {
    libc.call("int posix_spawn_file_actions_destroy(void *)", actions);
  }
}

/** The child has the default action for `defaultSignals`, though this process ignores them. */
export function startChild(reactor: Reactor, command: Command, defaultSignals: readonly number[]): Child {
  const { libc } = reactor;
  const theirs: number[] = [];
  const ours: (number | undefined)[] = [];
  try {
    for (const [fd, stream] of command.streams.entries()) {
      const source = stream && attempt(() => stream.hostFd);
      if (source === undefined) {
        const pipe = makePipe(reactor);
        theirs.push(pipe[fd === 0 ? 0 : 1]);
        ours.push(pipe[fd === 0 ? 1 : 0]);
        continue;
      }
      // A copy above the standard streams is safe from the child's other `dup2` calls.
      theirs.push(reactor.own(libc.call("int fcntl(int, int, int)", source, F_DUPFD_CLOEXEC, STANDARD_STREAMS)));
      ours.push(undefined);
      makeBlocking(libc, source);
    }
    const sources = theirs.length < STANDARD_STREAMS ? [...theirs, theirs[1]] : theirs;
    const child = new KernelChild(reactor, spawn(libc, command, sources, defaultSignals));
    const ends = ours.splice(0).map((fd) => (fd === undefined ? undefined : new KernelStream(reactor, fd, "child")));
    return child.connect(command.streams, ends);
  } finally {
    for (const fd of [...theirs, ...ours]) if (fd !== undefined) closeSync(fd);
  }
}
