// Linux's inotify, over Node's watchers.

import { type FSWatcher, lstatSync, readdirSync, statSync, watch } from "node:fs";
import { attempt, SystemError } from "../../posix/errors.ts";
import { Inotify, InotifyEvent } from "../../posix/event-files.ts";
import { Poll, WOULD_BLOCK } from "../../posix/open-file.ts";
import { statIfAny } from "../files.ts";

enum Mask {
  modify = 0x2,
  create = 0x100,
  delete = 0x200,
  overflow = 0x4000,
  ignored = 0x8000,
}

const MAX_QUEUED = 16384;

interface Watch {
  readonly id: number;
  readonly path: Buffer;
  readonly identity: string;
  readonly watcher: FSWatcher;
  /** The folder's entries as of the last event, with a character for each byte. */
  readonly names: Set<string>;
  mask: number;
}

export class NodeInotify extends Inotify {
  private readonly watches = new Map<number, Watch>();
  private readonly queue: Uint8Array[] = [];
  private lastId = 0;

  addWatch(path: Buffer, mask: number): number {
    const { dev, ino } = statSync(path);
    const identity = `${dev}:${ino}`;
    let entry = [...this.watches.values()].find((known) => known.identity === identity);
    if (entry === undefined) {
      const names = new Set(readdirSync(path, "latin1"));
      const watcher = watch(path, { encoding: "latin1" }, (kind, name) => this.changed(added, kind, name ?? ""));
      const added: Watch = { id: ++this.lastId, path, identity, watcher, names, mask };
      watcher.on("error", () => this.removeWatch(added.id));
      this.watches.set(added.id, added);
      entry = added;
    }
    entry.mask = mask;
    return entry.id;
  }

  removeWatch(id: number): void {
    const entry = this.watches.get(id);
    if (entry === undefined) throw new SystemError("EINVAL");
    entry.watcher.close();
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
    for (const { watcher } of this.watches.values()) watcher.close();
  }

  /** Node says "rename" for an entry that comes or goes, and for anything that happens to a folder. */
  private changed({ id, path, names, mask }: Watch, kind: string, name: string): void {
    if (!this.watches.has(id)) return;
    const entryPath = Buffer.concat([path, Buffer.from(`/${name}`, "latin1")]);
    const exists = attempt(() => lstatSync(entryPath, { throwIfNoEntry: false })) !== undefined;
    let event = Mask.modify;
    if (kind === "rename") {
      const isOwnName = path.toString("latin1").endsWith(`/${name}`) || path.toString("latin1") === name;
      if (!names.has(name) && !exists && isOwnName) {
        if (statIfAny(path) === undefined) this.removeWatch(id);
        return;
      }
      const isFolder = exists && statIfAny(entryPath)?.isDirectory();
      if (!names.has(name)) event = Mask.create;
      else if (!exists) event = Mask.delete;
      // Something else was moved over it.
      else if (!isFolder) event = Mask.create;
      if (event === Mask.delete) names.delete(name);
      else names.add(name);
    }
    if (mask & event) this.report(id, event, name);
  }

  private report(id: number, mask: Mask, name: string): void {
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
