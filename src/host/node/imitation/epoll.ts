// Linux's epoll and eventfd, over this VM's open files.

import { SystemError } from "../../posix/errors.ts";
import { counterpartAmong, EPOLL_ONE_SHOT, Epoll, EpollOperation, type ReadyFile } from "../../posix/event-files.ts";
import { type Counterpart, OpenFile, Poll, WOULD_BLOCK } from "../../posix/open-file.ts";

interface Interest {
  readonly fd: number;
  readonly file: OpenFile;
  readonly watcher: () => void;
  events: number;
}

export class NodeEpoll extends Epoll {
  private readonly interests = new Map<number, Interest>();
  /** Only these may be ready, so a wait costs nothing for the files that are quiet. */
  private readonly candidates = new Set<Interest>();

  override get counterpart(): Counterpart {
    return counterpartAmong(Array.from(this.interests.values(), ({ file }) => file));
  }

  control(operation: EpollOperation, fd: number, file: OpenFile, events: number): void {
    if (operation === EpollOperation.add) this.add(fd, file, events);
    else if (operation === EpollOperation.remove) this.forget(this.find(fd, file));
    else {
      const interest = this.find(fd, file);
      interest.events = events;
      interest.watcher();
    }
  }

  private add(fd: number, file: OpenFile, events: number): void {
    const previous = this.interests.get(fd);
    if (previous?.file === file) throw new SystemError("EEXIST");
    if (previous !== undefined) this.forget(previous);
    const watcher = (): void => {
      if (!file.isOpen) this.forget(interest);
      else if (interest.events !== 0) {
        this.candidates.add(interest);
        this.notify();
      }
    };
    const interest: Interest = { fd, file, watcher, events };
    this.interests.set(fd, interest);
    file.watchers.add(watcher);
    watcher();
  }

  /** The files that were reported come last the next time. */
  collect(limit: number): ReadyFile[] {
    const ready: ReadyFile[] = [];
    const again: Interest[] = [];
    for (const interest of this.candidates) {
      if (ready.length === limit) break;
      this.candidates.delete(interest);
      const events = interest.file.events(interest.events & ~EPOLL_ONE_SHOT);
      if (events === Poll.none) continue;
      ready.push({ fd: interest.fd, events });
      if (interest.events & EPOLL_ONE_SHOT) interest.events = 0;
      else again.push(interest);
    }
    for (const interest of again) this.candidates.add(interest);
    return ready;
  }

  poll(): Poll {
    return [...this.candidates].some(({ file, events }) => file.events(events)) ? Poll.in : Poll.none;
  }

  protected override close(): void {
    for (const interest of this.interests.values()) this.forget(interest);
  }

  private find(fd: number, file: OpenFile): Interest {
    const interest = this.interests.get(fd);
    if (interest?.file !== file) throw new SystemError("ENOENT");
    return interest;
  }

  private forget(interest: Interest): void {
    interest.file.watchers.delete(interest.watcher);
    this.interests.delete(interest.fd);
    this.candidates.delete(interest);
  }
}

/** Linux's eventfd, as far as a selector's wake-up goes. */
export class EventCounter extends OpenFile {
  private count = 0n;

  override write(from: Uint8Array): number {
    this.count += new DataView(from.buffer, from.byteOffset).getBigUint64(0, true);
    this.notify();
    return BigUint64Array.BYTES_PER_ELEMENT;
  }

  override read(into: Uint8Array): number {
    if (this.count === 0n) return WOULD_BLOCK;
    new DataView(into.buffer, into.byteOffset).setBigUint64(0, this.count, true);
    this.count = 0n;
    return BigUint64Array.BYTES_PER_ELEMENT;
  }

  poll(): Poll {
    return this.count > 0n ? Poll.in | Poll.out : Poll.out;
  }
}
