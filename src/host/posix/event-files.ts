// Linux's descriptors that report on other files.
import { type Counterpart, OpenFile, type Poll } from "./open-file.ts";

/** The operations of `epoll_ctl`. */
export enum EpollOperation {
  add = 1,
  remove = 2,
  modify = 3,
}

export const EPOLL_ONE_SHOT = 1 << 30;

export interface ReadyFile {
  readonly fd: number;
  readonly events: Poll;
}

/** That of an epoll which waits for `files`. */
export function counterpartAmong(files: readonly OpenFile[]): Counterpart {
  const all = files.filter((file) => file.isOpen).map((file) => file.counterpart);
  return (["this process", "another process"] as const).find((kind) => all.includes(kind)) ?? "unknown";
}

/** Level-triggered. It knows each file by the VM's descriptor for that file. */
export abstract class Epoll extends OpenFile {
  abstract control(operation: EpollOperation, fd: number, file: OpenFile, events: number): void;
  /** Up to `limit` files that are ready. If there are none, the watchers will be called when there may be. */
  abstract collect(limit: number): ReadyFile[];
}

/** `struct inotify_event`. */
export enum InotifyEvent {
  watch = 0,
  mask = 4,
  cookie = 8,
  nameLength = 12,
  name = 16,
}

/** Reading it gives events. */
export abstract class Inotify extends OpenFile {
  /** Returns the watch's id. A folder that is watched already keeps its id. */
  abstract addWatch(path: Buffer, mask: number): number;
  abstract removeWatch(id: number): void;
}
