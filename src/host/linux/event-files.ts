// The kernel's own epoll and inotify.
import { constants } from "node:fs";
import { counterpartAmong, Epoll, EpollOperation, Inotify, type ReadyFile } from "../posix/event-files.ts";
import { type Counterpart, type OpenFile, Poll } from "../posix/open-file.ts";
import { CLOEXEC, cString } from "./libc.ts";
import type { Reactor } from "./reactor.ts";

export class KernelEpoll extends Epoll {
  private readonly fd: number;
  private readonly files = new Map<number, OpenFile>();

  constructor(private readonly reactor: Reactor) {
    super();
    this.fd = reactor.createEpoll();
  }

  override get hostFd(): number {
    return this.fd;
  }

  override get counterpart(): Counterpart {
    return counterpartAmong([...this.files.values()]);
  }

  control(operation: EpollOperation, fd: number, file: OpenFile, events: number): void {
    this.reactor.control(this.fd, operation, file.hostFd, events, fd);
    if (operation === EpollOperation.remove) this.files.delete(fd);
    else this.files.set(fd, file);
  }

  collect(limit: number): ReadyFile[] {
    const ready = this.reactor.wait(this.fd, limit, 0);
    if (ready.length === 0) this.reactor.watch(this, Poll.in);
    return ready;
  }

  poll(wanted: Poll): Poll {
    return this.reactor.poll(this, wanted);
  }

  protected override close(): void {
    this.reactor.close(this.fd);
  }
}

export class KernelInotify extends Inotify {
  private readonly fd: number;

  constructor(private readonly reactor: Reactor) {
    super();
    this.fd = reactor.own(reactor.libc.call("int inotify_init1(int)", CLOEXEC | constants.O_NONBLOCK));
  }

  override get hostFd(): number {
    return this.fd;
  }

  override get counterpart(): Counterpart {
    return "unknown";
  }

  addWatch(path: Buffer, mask: number): number {
    return this.reactor.libc.call("int inotify_add_watch(int, void *, int)", this.fd, cString(path), mask);
  }

  removeWatch(id: number): void {
    this.reactor.libc.call("int inotify_rm_watch(int, int)", this.fd, id);
  }

  override read(into: Uint8Array): number {
    return this.reactor.libc.transfer("long read(int, void *, size_t)", this.fd, into, into.length);
  }

  poll(wanted: Poll): Poll {
    return this.reactor.poll(this, wanted);
  }

  protected override close(): void {
    this.reactor.close(this.fd);
  }
}
