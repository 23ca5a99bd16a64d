// The epoll that selectors wait with. Windows's library has its own form of Linux's.

import { errnoOf } from "../../host/posix/errors.ts";
import { Epoll, type EpollOperation, type ReadyFile } from "../../host/posix/event-files.ts";
import { Poll } from "../../host/posix/open-file.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { catchUp, descriptors, fileOfKind, hasKernel, IoStatus, waitUntil } from "../io/descriptors.ts";
import { limitOf } from "./sockets.ts";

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
