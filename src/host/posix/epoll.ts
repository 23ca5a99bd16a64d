// Linux's epoll, level-triggered, over this VM's open files.
import { SystemError } from "./errors.ts";
import { OpenFile, Poll } from "./open-file.ts";

const ONE_SHOT = 1 << 30;

interface Interest {
  readonly fd: number;
  readonly file: OpenFile;
  readonly watcher: () => void;
  events: number;
}

export class Epoll extends OpenFile {
  private readonly interests = new Map<number, Interest>();
  /** Only these may be ready, so a wait costs nothing for the files that are quiet. */
  private readonly candidates = new Set<Interest>();

  add(fd: number, file: OpenFile, events: number): void {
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

  modify(fd: number, file: OpenFile, events: number): void {
    const interest = this.find(fd, file);
    interest.events = events;
    interest.watcher();
  }

  remove(fd: number, file: OpenFile): void {
    this.forget(this.find(fd, file));
  }

  /** Up to `limit` descriptors that are ready. Those that were reported come last the next time. */
  collect(limit: number): { fd: number; events: Poll }[] {
    const ready: { fd: number; events: Poll }[] = [];
    const again: Interest[] = [];
    for (const interest of this.candidates) {
      if (ready.length === limit) break;
      this.candidates.delete(interest);
      const events = interest.file.events(interest.events & ~ONE_SHOT);
      if (events === Poll.none) continue;
      ready.push({ fd: interest.fd, events });
      if (interest.events & ONE_SHOT) interest.events = 0;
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
