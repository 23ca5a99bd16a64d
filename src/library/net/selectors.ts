// What selectors wait with: epoll and poll. Windows's library has its own forms of both.

import { errnoOf } from "../../host/posix/errors.ts";
import { Epoll, type EpollOperation, type ReadyFile } from "../../host/posix/event-files.ts";
import { Poll } from "../../host/posix/open-file.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { catchUp, descriptors, fileOfKind, hasKernel, IoStatus, waitUntil } from "../io/descriptors.ts";
import { fromPointer } from "../natives/native-memory.ts";
import { limitOf } from "./sockets.ts";

/** `struct pollfd`. */
enum PollEntry {
  fd = 0,
  wanted = 4,
  events = 6,
  size = 8,
}

/** Returns `errno`. */
export const controlEpoll = (
  { vm }: Thread,
  epollFd: number,
  operation: EpollOperation,
  fd: number,
  events: number,
): number => errnoOf(() => fileOfKind(vm, epollFd, Epoll).control(operation, fd, descriptors(vm).get(fd), events));

/** Gives `store` each of the files that are ready, and returns their count or an `IoStatus`. */
export function* waitInEpoll(
  thread: Thread,
  fd: number,
  limit: number,
  timeout: number,
  store: (ready: ReadyFile, index: number) => void,
): Steps<number> {
  const { vm } = thread;
  const epoll = fileOfKind(vm, fd, Epoll);
  let count = 0;
  const collect = (): boolean => {
    for (const ready of epoll.collect(limit)) store(ready, count++);
    return count > 0;
  };
  // One file that is always ready must not hide those of Node's sockets.
  if (!hasKernel(vm) && epoll.poll(Poll.in) !== Poll.none) yield* catchUp(thread);
  const outcome = yield* waitUntil(thread, [epoll], collect, limitOf(timeout));
  return outcome === "interrupted" ? IoStatus.interrupted : count;
}

/**
 * Waits on an array of `struct pollfd`, each of which also wants the events `always`, and fills in the events that hold.
 * Gives `report` each of the files that are ready, and returns their count or an `IoStatus`.
 */
export function* pollEntries(
  thread: Thread,
  pointer: bigint,
  length: number,
  timeout: number,
  always = Poll.none,
  report?: (ready: ReadyFile) => void,
): Steps<number> {
  const { vm } = thread;
  const { i16 } = vm.arena;
  const start = fromPointer(vm, pointer, length * PollEntry.size);
  const entries = Array.from({ length }, (_, i) => {
    const at = start + i * PollEntry.size;
    const fd = vm.arena.int(at + PollEntry.fd);
    return { at, fd, file: descriptors(vm).find(fd) };
  });
  let count = 0;
  const collect = (): boolean => {
    for (const { at, fd, file } of entries) {
      const events = file?.events(i16[(at + PollEntry.wanted) >>> 1] | always) ?? Poll.invalid;
      i16[(at + PollEntry.events) >>> 1] = events;
      if (events === Poll.none) continue;
      count++;
      report?.({ fd, events });
    }
    return count > 0;
  };
  const files = entries.flatMap(({ file }) => file ?? []);
  const outcome = yield* waitUntil(thread, files, collect, limitOf(timeout));
  return outcome === "interrupted" ? IoStatus.interrupted : count;
}
