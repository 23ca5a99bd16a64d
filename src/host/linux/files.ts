// Files, pipes and terminals that are the kernel's own descriptors.

import { constants } from "node:fs";
import { DescriptorFile } from "../node/descriptor-file.ts";
import { closeStandardStream } from "../node/files.ts";
import { SystemError } from "../posix/errors.ts";
import type { FileStatus, Open } from "../posix/file-system.ts";
import { type Counterpart, OpenFile, Poll, WOULD_BLOCK } from "../posix/open-file.ts";
import { CLOEXEC, type Libc } from "./libc.ts";
import type { Reactor } from "./reactor.ts";

enum Whence {
  start,
  current,
}

const FCNTL = "int fcntl(int, int, int)";
const F_GETFL = 3;
const F_SETFL = 4;
const ACCESS_MODE = 3;
const FIONREAD = 0x541b;
const SPLICE_F_NONBLOCK = 2;
/** A pipe that is ready for output takes this much without waiting. */
const PIPE_BUF = 4096;

/** `struct termios`, in 32-bit words. */
enum Termios {
  localModes = 3,
  size = 16,
}

const ECHO = 8;

export function makeBlocking(libc: Libc, fd: number): void {
  libc.call(FCNTL, fd, F_SETFL, libc.call(FCNTL, fd, F_GETFL, 0) & ~constants.O_NONBLOCK);
}

/** How many bytes can be read at once, or 0 if the descriptor cannot tell. */
export function readableCount(libc: Libc, fd: number): number {
  const count = new Int32Array(1);
  libc.attempt("int ioctl(int, unsigned long, void *)", fd, FIONREAD, count);
  return count[0];
}

/** The descriptors of the reading end and of the writing end. */
export function makePipe(reactor: Reactor): [number, number] {
  const ends = new Int32Array(2);
  reactor.libc.call("int pipe2(void *, int)", ends, CLOEXEC);
  return [reactor.own(ends[0]), reactor.own(ends[1])];
}

/** Closes a file's descriptor, unless the process still needs it. */
export function closeDescriptor(reactor: Reactor, file: OpenFile, isInherited: boolean): void {
  if (isInherited) {
    reactor.forget(file.hostFd);
    if (!file.isBorrowed) closeStandardStream(file.hostFd);
  } else reactor.close(file.hostFd);
}

export class KernelDiskFile extends DescriptorFile {
  constructor(
    private readonly libc: Libc,
    fd: number,
    status: FileStatus,
    flags: Open | undefined,
  ) {
    super(fd, status, flags);
  }

  /** Only a lock makes a thread wait for a file. */
  override get counterpart(): Counterpart {
    return "another process";
  }

  override get position(): number {
    return this.lseek(0, Whence.current);
  }

  override seek(position: number): number {
    if (position > Number.MAX_SAFE_INTEGER) throw new SystemError("EINVAL");
    return this.lseek(position, Whence.start);
  }

  override read(into: Uint8Array): number {
    return this.readAt(into, null);
  }

  override write(from: Uint8Array): number {
    return this.writeAt(from, null);
  }

  private lseek(offset: number, whence: Whence): number {
    return this.libc.call("long lseek(int, long, int)", this.fd, offset, whence);
  }
}

/**
 * A pipe, a terminal or another descriptor that may make its user wait. Other processes may share it and expect it to
 * block, so it stays in blocking mode, and is asked whether it is ready before each transfer.
 */
export class KernelStream extends OpenFile {
  constructor(
    private readonly reactor: Reactor,
    private readonly fd: number,
    private readonly origin: "inherited" | "named" | "child" | "own",
  ) {
    super();
  }

  override get hostFd(): number {
    return this.fd;
  }

  override get counterpart(): Counterpart {
    return this.origin === "inherited" || this.origin === "child" ? "another process" : "unknown";
  }

  override get isTerminal(): boolean {
    return this.reactor.libc.call("int isatty(int)", this.fd) === 1;
  }

  /** `tee` copies from a pipe without taking anything, and finds the end only where there is no writer. */
  override get awaitsWriter(): boolean {
    const { reactor, fd } = this;
    if (reactor.check(fd, Poll.in) !== Poll.none) return false;
    const scratch = makePipe(reactor);
    const copied = reactor.libc.attempt("long tee(int, int, size_t, int)", fd, scratch[1], 1, SPLICE_F_NONBLOCK);
    for (const end of scratch) reactor.close(end);
    return copied === 0;
  }

  override read(into: Uint8Array): number {
    const { reactor, fd } = this;
    if (into.length === 0) return 0;
    if (reactor.check(fd, Poll.in) === Poll.none) return this.notReady(constants.O_WRONLY);
    return reactor.libc.transfer("long read(int, void *, size_t)", fd, into, into.length);
  }

  override write(from: Uint8Array): number {
    const { reactor, fd } = this;
    let done = 0;
    while (done < from.length) {
      if (reactor.check(fd, Poll.out) === Poll.none) return done || this.notReady(constants.O_RDONLY);
      const part = from.subarray(done, done + PIPE_BUF);
      const count = reactor.libc.transfer("long write(int, void *, size_t)", fd, part, part.length);
      if (count === WOULD_BLOCK) return done || count;
      done += count;
    }
    return done;
  }

  override available(): number {
    return readableCount(this.reactor.libc, this.fd);
  }

  override setEcho(isOn: boolean): boolean {
    const { libc } = this.reactor;
    const modes = new Int32Array(Termios.size);
    libc.call("int tcgetattr(int, void *)", this.fd, modes);
    const before = modes[Termios.localModes];
    modes[Termios.localModes] = isOn ? before | ECHO : before & ~ECHO;
    libc.call("int tcsetattr(int, int, void *)", this.fd, 0, modes);
    return (before & ECHO) !== 0;
  }

  poll(wanted: Poll): Poll {
    return this.reactor.poll(this, wanted);
  }

  protected override close(): void {
    closeDescriptor(this.reactor, this, this.origin === "inherited");
  }

  /** A descriptor that is open only for the other direction would never become ready. */
  private notReady(otherDirection: number): number {
    const mode = this.reactor.libc.call(FCNTL, this.fd, F_GETFL, 0) & ACCESS_MODE;
    if (mode === otherDirection) throw new SystemError("EBADF");
    return WOULD_BLOCK;
  }
}
