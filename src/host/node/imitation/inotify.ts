// Linux's inotify, over Node's watchers.

import { lstatSync, readdirSync, statSync, watch } from "node:fs";
import { attempt, SystemError } from "../../posix/errors.ts";
import { Inotify, InotifyEvent } from "../../posix/event-files.ts";
import { Poll, WOULD_BLOCK } from "../../posix/open-file.ts";
import { statIfAny } from "../files.ts";

/** The bits of inotify's mask that tell of an entry, and those that tell of the watch. */
export enum Change {
  modify = 0x2,
  create = 0x100,
  delete = 0x200,
}

enum Mask {
  overflow = 0x4000,
  ignored = 0x8000,
}

const MAX_QUEUED = 16384;

/** Reports the changes in a folder, until the result is called. A name has a character for each byte. */
export type Observer = (
  folder: Buffer,
  report: (change: Change, name: string) => void,
  onGone: () => void,
) => () => void;

/** Node says "rename" for an entry that comes or goes, and for anything that happens to a folder. */
export const observeEvents: Observer = (folder, report, onGone) => {
  const names = new Set(readdirSync(folder, "latin1"));
  const renamed = (name: string): void => {
    const path = Buffer.concat([folder, Buffer.from(`/${name}`, "latin1")]);
    const exists = attempt(() => lstatSync(path, { throwIfNoEntry: false })) !== undefined;
    if (!names.has(name)) {
      const isOwnName = `/${folder.toString("latin1")}`.endsWith(`/${name}`);
      if (exists || !isOwnName) {
        names.add(name);
        report(Change.create, name);
      } else if (statIfAny(folder) === undefined) onGone();
    } else if (!exists) {
      names.delete(name);
      report(Change.delete, name);
    } else {
      // Something else was moved over a file.
      report(statIfAny(path)?.isDirectory() ? Change.modify : Change.create, name);
    }
  };
  const watcher = watch(folder, { encoding: "latin1" }, (kind, name) =>
    kind === "rename" ? renamed(name ?? "") : report(Change.modify, name ?? ""),
  );
  watcher.on("error", onGone);
  return () => watcher.close();
};

interface Watch {
  readonly id: number;
  readonly identity: string;
  readonly stop: () => void;
  mask: number;
}

export class NodeInotify extends Inotify {
  private readonly watches = new Map<number, Watch>();
  private readonly queue: Uint8Array[] = [];
  private lastId = 0;

  constructor(private readonly observe: Observer) {
    super();
  }

  addWatch(path: Buffer, mask: number): number {
    const { dev, ino } = statSync(path);
    const identity = `${dev}:${ino}`;
    let entry = [...this.watches.values()].find((known) => known.identity === identity);
    if (entry === undefined) {
      const id = ++this.lastId;
      const stop = this.observe(
        path,
        (change, name) => (this.watches.get(id)?.mask ?? 0) & change && this.report(id, change, name),
        () => this.watches.has(id) && this.removeWatch(id),
      );
      entry = { id, identity, stop, mask };
      this.watches.set(id, entry);
    }
    entry.mask = mask;
    return entry.id;
  }

  removeWatch(id: number): void {
    const entry = this.watches.get(id);
    if (entry === undefined) throw new SystemError("EINVAL");
    entry.stop();
    this.watches.delete(id);
    this.report(id, Mask.ignored, "");
  }

  override read(into: Uint8Array): number {
    let count = 0;
    while (this.queue.length > 0 && count + this.queue[0].length <= into.length) {
      const event = this.queue.shift() as Uint8Array;
      into.set(event, count);
      count += event.length;
    }
    return count || WOULD_BLOCK;
  }

  poll(): Poll {
    return this.queue.length > 0 ? Poll.in : Poll.none;
  }

  protected override close(): void {
    for (const { stop } of this.watches.values()) stop();
  }

  private report(id: number, mask: Change | Mask, name: string): void {
    if (this.queue.length > MAX_QUEUED) return;
    const isFull = this.queue.length === MAX_QUEUED;
    const nameLength = name === "" || isFull ? 0 : (name.length + 4) & ~3;
    const event = Buffer.alloc(InotifyEvent.name + nameLength);
    event.writeInt32LE(isFull ? -1 : id, InotifyEvent.watch);
    event.writeInt32LE(isFull ? Mask.overflow : mask, InotifyEvent.mask);
    event.writeInt32LE(nameLength, InotifyEvent.nameLength);
    if (nameLength > 0) event.write(name, InotifyEvent.name, "latin1");
    this.queue.push(event);
    this.notify();
  }
}
