// What selectors and asynchronous channels wait with.

import { Poll } from "../../../host/posix/open-file.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { descriptors, IoStatus, systemOf, waitUntil } from "../../io/descriptors.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { fromPointer } from "../../natives/native-memory.ts";
import { controlEpoll, waitInEpoll } from "../../net/selectors.ts";
import { limitOf } from "../../net/sockets.ts";

enum EpollEvent {
  events = 0,
  data = 4,
  size = 8,
}

/** `struct pollfd`. */
enum PollEntry {
  fd = 0,
  wanted = 4,
  events = 6,
  size = 8,
}

function* wait(thread: Thread, fd: number, pointer: bigint, limit: number, timeout: number): Steps<number> {
  const { vm } = thread;
  const start = fromPointer(vm, pointer, limit * EpollEvent.size);
  return yield* waitInEpoll(thread, fd, limit, timeout, (ready, index) => {
    vm.arena.setInt(start + index * EpollEvent.size + EpollEvent.events, ready.events);
    vm.arena.setInt(start + index * EpollEvent.size + EpollEvent.data, ready.fd);
  });
}

function* poll(thread: Thread, pointer: bigint, length: number, timeout: number): Steps<number> {
  const { vm } = thread;
  const { i16 } = vm.arena;
  const start = fromPointer(vm, pointer, length * PollEntry.size);
  const entries = Array.from({ length }, (_, i) => start + i * PollEntry.size).map((at) => ({
    at,
    file: descriptors(vm).find(vm.arena.int(at + PollEntry.fd)),
  }));
  let count = 0;
  const collect = (): boolean => {
    for (const { at, file } of entries) {
      const events = file?.events(i16[(at + PollEntry.wanted) >>> 1]) ?? Poll.invalid;
      i16[(at + PollEntry.events) >>> 1] = events;
      if (events !== Poll.none) count++;
    }
    return count > 0;
  };
  const files = entries.flatMap(({ file }) => file ?? []);
  const outcome = yield* waitUntil(thread, files, collect, limitOf(timeout));
  return outcome === "interrupted" ? IoStatus.interrupted : count;
}

export const selectorNatives = (): NativeTable[] =>
  reporting(
    asIoException,
    staticNatives("sun/nio/ch/EPoll", {
      "eventSize()I": () => EpollEvent.size,
      "eventsOffset()I": () => EpollEvent.events,
      "dataOffset()I": () => EpollEvent.data,
      "create()I": ({ vm }) => descriptors(vm).add(systemOf(vm).epoll()),
      "ctl(IIII)I": controlEpoll,
      "wait(IJII)I": wait,
    }),
    staticNatives("sun/nio/ch/EventFD", {
      "eventfd0()I": ({ vm }) => descriptors(vm).add(systemOf(vm).eventCounter()),
      "set0(I)I": ({ vm }, fd) =>
        descriptors(vm)
          .get(fd)
          .write(Uint8Array.of(1, 0, 0, 0, 0, 0, 0, 0)),
    }),
    staticNatives("sun/nio/ch/PollSelectorImpl", { "poll(JII)I": poll }),
  );
