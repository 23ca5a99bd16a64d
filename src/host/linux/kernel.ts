// The system calls of Linux, made directly. Files, pipes and sockets are the kernel's own descriptors, so they
// behave as they do under `java`, and make progress whether or not Node's event loop turns.

import { constants } from "node:os";
import type { Family } from "../net/addresses.ts";
import type { Resolver } from "../net/network.ts";
import { Socket, type SocketType } from "../net/socket.ts";
import type { Child, Command } from "../posix/children.ts";
import type { DiskFile } from "../posix/disk-file.ts";
import { errorOfNumber } from "../posix/errors.ts";
import type { Epoll, Inotify } from "../posix/event-files.ts";
import type { FileStatus, HostPath, Open } from "../posix/file-system.ts";
import type { OpenFile } from "../posix/open-file.ts";
import type { FileTimes, KernelCalls, LockType, MapMode, System, UnixCalls } from "../posix/system.ts";
import { startChild } from "./children.ts";
import { KernelEpoll, KernelInotify } from "./event-files.ts";
import { KernelDiskFile, KernelStream, makeBlocking, makePipe } from "./files.ts";
import { CLOEXEC, cString, Libc } from "./libc.ts";
import { clearPages, mapOver } from "./mappings.ts";
import type { Processor } from "./processor.ts";
import { Reactor } from "./reactor.ts";
import { KernelResolver } from "./resolver.ts";
import { KernelSockets } from "./socket.ts";

const F_SETLK = 6;
const AT_FDCWD = -100;
const AT_SYMLINK_NOFOLLOW = 0x100;
const MS_SYNC = 4;
const SIG_IGN = 1;
const BILLION = 1_000_000_000n;
/** The numbers of the devices from /dev/mem to /dev/urandom, which never make a program wait. */
const MEMORY_DEVICES = { first: 0x101, last: 0x109 };

/** glibc's and musl's `struct sigaction`, in 64-bit words. */
enum SignalAction {
  handler = 0,
  flags = 17,
  size = 19,
}

const SA_RESTORER = 0x4000000n;

export class Kernel implements System, KernelCalls, UnixCalls {
  readonly kernel: KernelCalls = this;
  readonly unix: UnixCalls = this;
  private readonly reactor: Reactor;
  private readonly sockets: KernelSockets;
  /** What Node ignores for its own sake, and a child must not. */
  private readonly ignoredByNode = new Set([constants.signals.SIGPIPE, constants.signals.SIGXFSZ]);

  private constructor(
    private readonly libc: Libc,
    processor: Processor,
    isEmbedded: boolean,
  ) {
    const isInWorker = (): boolean =>
      isEmbedded && !(require("node:worker_threads") as typeof import("node:worker_threads")).isMainThread;
    this.reactor = new Reactor(libc, processor, isInWorker);
    this.sockets = new KernelSockets(this.reactor);
  }

  /** Undefined where koffi does not load. */
  static open(processor: Processor, isEmbedded: boolean): Kernel | undefined {
    try {
      return new Kernel(new Libc(), processor, isEmbedded);
    } catch {
      return undefined;
    }
  }

  get resolver(): Resolver {
    return new KernelResolver(this.libc);
  }

  fileFor(hostFd: number, status: FileStatus, flags: Open | undefined): OpenFile {
    if (status.isSocket()) return this.sockets.inherit(hostFd);
    const isMemory = status.rdev >= MEMORY_DEVICES.first && status.rdev <= MEMORY_DEVICES.last;
    const mayWait = status.isFIFO() || (status.isCharacterDevice() && !isMemory);
    if (!mayWait) return new KernelDiskFile(this.libc, hostFd, status, flags);
    if (flags !== undefined) makeBlocking(this.libc, hostFd);
    return new KernelStream(this.reactor, hostFd, flags === undefined ? "inherited" : "named");
  }

  pipe(): [OpenFile, OpenFile] {
    const [source, sink] = makePipe(this.reactor);
    return [new KernelStream(this.reactor, source, "own"), new KernelStream(this.reactor, sink, "own")];
  }

  eventCounter(): OpenFile {
    const { reactor } = this;
    return new KernelStream(reactor, reactor.own(this.libc.call("int eventfd(int, int)", 0, CLOEXEC)), "own");
  }

  epoll(): Epoll {
    return new KernelEpoll(this.reactor);
  }

  inotify(): Inotify {
    return new KernelInotify(this.reactor);
  }

  socket(family: Family, type: SocketType): Socket {
    return this.sockets.create(family, type);
  }

  adoptSocket(file: OpenFile): Socket | undefined {
    return file instanceof Socket ? file : undefined;
  }

  startChild(command: Command): Child {
    return startChild(this.reactor, command, [...this.ignoredByNode]);
  }

  setLock(file: DiskFile, type: LockType, start: bigint, length: bigint): boolean {
    const lock = BigInt64Array.of(BigInt(type), start, length, 0n);
    const result = this.libc.attempt("int fcntl(int, int, void *)", file.hostFd, F_SETLK, lock);
    if (result === 0) return true;
    const error = errorOfNumber(-result);
    if (error.code !== "EAGAIN" && error.code !== "EACCES") throw error;
    return false;
  }

  /** As under `java`, a time before 1970 that is no whole second fails with EINVAL, which the library expects. */
  setTimes(target: HostPath | number, { accessed, modified }: FileTimes, followsLinks: boolean): void {
    const times = BigInt64Array.of(accessed / BILLION, accessed % BILLION, modified / BILLION, modified % BILLION);
    const flags = followsLinks ? 0 : AT_SYMLINK_NOFOLLOW;
    if (typeof target === "number") this.libc.call("int futimens(int, void *)", target, times);
    else this.libc.call("int utimensat(int, void *, void *, int)", AT_FDCWD, cString(target), times, flags);
  }

  mapOver(memory: Uint8Array, file: DiskFile, position: number, mode: MapMode): () => void {
    const address = mapOver(this.libc, memory, file.hostFd, position, mode);
    return () => clearPages(this.libc, address, memory.length);
  }

  syncMapping(memory: Uint8Array): void {
    this.libc.call("int msync(void *, size_t, int)", memory, memory.length, MS_SYNC);
  }

  deliverEvents(milliseconds: number): void {
    this.reactor.deliver(milliseconds);
  }

  ignoreSignal(number: number): void {
    this.libc.call("intptr_t signal(int, intptr_t)", number, SIG_IGN);
    this.ignoredByNode.delete(number);
  }

  /**
   * Node starts by giving each ignored signal its default action, and touches no other. The C library adds SA_RESTORER
   * to every action that it sets, so that flag is the trace which the reset has left. glibc on arm64 leaves none.
   */
  wasSignalIgnored(number: number): boolean {
    const wasReset = (signal: number): boolean => {
      const action = new BigUint64Array(SignalAction.size);
      this.libc.call("int sigaction(int, void *, void *)", signal, null, action);
      return action[SignalAction.handler] === 0n && (action[SignalAction.flags] & SA_RESTORER) !== 0n;
    };
    // A Node that reset every signal would tell nothing.
    return wasReset(number) && !wasReset(constants.signals.SIGURG);
  }

  makeNode(path: Uint8Array, mode: number, device: bigint): void {
    this.libc.call("int mknod(void *, int, uint64_t)", cString(path), mode, device);
  }

  getAttribute(fd: number, name: Uint8Array, into: Uint8Array): number {
    return this.libc.call("long fgetxattr(int, void *, void *, size_t)", fd, cString(name), into, into.length);
  }

  setAttribute(fd: number, name: Uint8Array, value: Uint8Array): void {
    this.libc.call("int fsetxattr(int, void *, void *, size_t, int)", fd, cString(name), value, value.length, 0);
  }

  removeAttribute(fd: number, name: Uint8Array): void {
    this.libc.call("int fremovexattr(int, void *)", fd, cString(name));
  }

  listAttributes(fd: number, into: Uint8Array): number {
    return this.libc.call("long flistxattr(int, void *, size_t)", fd, into, into.length);
  }

  dispose(): void {
    this.reactor.dispose();
  }
}
