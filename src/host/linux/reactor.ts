// Tells files' watchers when the kernel has news for them. A VM's descriptors wait in one epoll, each until its next
// event, and Node's event loop watches that epoll. So the news can also be fetched while the event loop stands still.

import { closeSync, openSync } from "node:fs";
import { onNextTurn } from "../node/clock.ts";
import { readSystemFile } from "../node/files.ts";
import { EPOLL_ONE_SHOT, EpollOperation, type ReadyFile } from "../posix/event-files.ts";
import { type OpenFile, Poll } from "../posix/open-file.ts";
import { CLOEXEC, cString, type Libc } from "./libc.ts";
import type { Processor } from "./processor.ts";

const MAX_EVENTS = 1024;
/** RTLD_LAZY, RTLD_NOLOAD and RTLD_NODELETE. */
const PINNED = 0x1005;

export class Reactor {
  /** By descriptor, the files that the epoll knows, and the events that each waits for now. */
  private readonly known = new Map<number, { readonly file: OpenFile; events: Poll }>();
  private waitingCount = 0;
  /** Made when a file first has to wait. */
  private epoll: { fd: number; watcher: { close(): void } } | undefined = undefined;
  private isDeliveryDue = false;
  private readonly layout: Processor["epollEvent"];
  private readonly events: Int32Array;
  /** A `struct pollfd`: the descriptor, then the events that are wanted and those that hold, 16 bits each. */
  private readonly pollEntry = new Int32Array(2);

  constructor(
    readonly libc: Libc,
    processor: Processor,
    private readonly isInWorker: () => boolean,
  ) {
    this.layout = processor.epollEvent;
    this.events = new Int32Array(MAX_EVENTS * this.layout.size);
  }

  /**
   * Makes a descriptor from the C library one that `closeSync` may close. When a worker is terminated, Node closes only
   * those that `openSync` gave it, so there the descriptor moves to such a number.
   */
  own(fd: number): number {
    if (!this.isInWorker()) return fd;
    let owned: number | undefined;
    try {
      owned = openSync("/dev/null", "r");
      return this.libc.call("int dup3(int, int, int)", fd, owned, CLOEXEC);
    } catch (error) {
      if (owned !== undefined) closeSync(owned);
      throw error;
    } finally {
      this.libc.attempt("int close(int)", fd);
    }
  }

  /** The events that hold for a descriptor now. */
  check(fd: number, wanted: Poll): Poll {
    const { pollEntry } = this;
    pollEntry[0] = fd;
    pollEntry[1] = wanted;
    this.libc.call("int poll(void *, size_t, int)", pollEntry, 1, 0);
    return pollEntry[1] >>> 16;
  }

  /** `OpenFile.poll`, for a file that is one of the process's descriptors. */
  poll(file: OpenFile, wanted: Poll): Poll {
    const events = this.check(file.hostFd, wanted);
    if (events === Poll.none) this.watch(file, wanted);
    return events;
  }

  /** Has the file's watchers called once, when one of the events holds. */
  watch(file: OpenFile, wanted: Poll): void {
    const fd = file.hostFd;
    const entry = this.known.get(fd);
    const before = entry?.events ?? Poll.none;
    const events = before | wanted;
    if (events === before) return;
    const operation = entry === undefined ? EpollOperation.add : EpollOperation.modify;
    this.control(this.epollFd, operation, fd, events | EPOLL_ONE_SHOT, fd);
    if (before === Poll.none) this.waitingCount++;
    if (entry === undefined) this.known.set(fd, { file, events });
    else entry.events = events;
  }

  /** Called before a descriptor is closed. The epoll would keep one that another process shares. */
  forget(fd: number): void {
    const entry = this.known.get(fd);
    if (entry === undefined) return;
    this.known.delete(fd);
    if (entry.events !== Poll.none) this.waitingCount--;
    this.control(this.epollFd, EpollOperation.remove, fd, 0, 0);
  }

  close(fd: number): void {
    this.forget(fd);
    closeSync(fd);
  }

  deliver(milliseconds: number): void {
    if (this.waitingCount === 0 && milliseconds === 0) return;
    for (const { fd } of this.wait(this.epollFd, MAX_EVENTS, milliseconds)) {
      const entry = this.known.get(fd);
      if (entry === undefined || entry.events === Poll.none) continue;
      entry.events = Poll.none;
      this.waitingCount--;
      entry.file.notify();
    }
  }

  createEpoll(): number {
    return this.own(this.libc.call("int epoll_create1(int)", CLOEXEC));
  }

  /** `epoll_ctl`. The epoll will report the descriptor `fd` as `name`. */
  control(epollFd: number, operation: EpollOperation, fd: number, events: number, name: number): void {
    this.events[0] = events;
    this.events[this.layout.data] = name;
    this.libc.call("int epoll_ctl(int, int, int, void *)", epollFd, operation, fd, this.events);
  }

  /** `epoll_wait`. */
  wait(epollFd: number, limit: number, milliseconds: number): ReadyFile[] {
    const { events, layout } = this;
    const prototype = "int epoll_wait(int, void *, int, int)";
    const count = this.libc.call(prototype, epollFd, events, Math.min(limit, MAX_EVENTS), milliseconds);
    const ready: ReadyFile[] = [];
    for (let at = 0; at < count * layout.size; at += layout.size)
      ready.push({ fd: events[at + layout.data], events: events[at] });
    return ready;
  }

  dispose(): void {
    const { epoll } = this;
    const left = [...this.known.values()];
    this.known.clear();
    this.waitingCount = 0;
    this.epoll = undefined;
    // Only the pipes that are being copied for a child are still open.
    for (const { file } of left) file.abandon();
    epoll?.watcher.close();
    if (epoll !== undefined) closeSync(epoll.fd);
  }

  private get epollFd(): number {
    if (this.epoll === undefined) {
      if (this.isInWorker()) this.pinAddon();
      const fd = this.createEpoll();
      const watcher = this.libc.koffi.node.poll(fd, { readable: true }, () => this.deliverSoon());
      watcher.unref();
      this.epoll = { fd, watcher };
    }
    return this.epoll.fd;
  }

  /** Node unloads a worker's addons before it has closed their handles, which then call into the addon. */
  private pinAddon(): void {
    const path = readSystemFile("/proc/self/maps")?.match(/\/.*\/koffi\.node$/m)?.[0];
    if (path !== undefined)
      this.libc.call("intptr_t dlopen(void *, int)", cString(Buffer.from(path, "latin1")), PINNED);
  }

  /** Node runs no promise jobs after koffi's callback, and the scheduler waits on a promise. */
  private deliverSoon(): void {
    if (this.isDeliveryDue) return;
    this.isDeliveryDue = true;
    onNextTurn(() => {
      this.isDeliveryDue = false;
      this.deliver(0);
    });
  }
}
