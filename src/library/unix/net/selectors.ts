// What selectors and asynchronous channels wait with.

import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { descriptors, systemOf } from "../../io/descriptors.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { fromPointer } from "../../natives/native-memory.ts";
import { controlEpoll, pollEntries, waitInEpoll } from "../../net/selectors.ts";

enum EpollEvent {
  events = 0,
  data = 4,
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
    staticNatives("sun/nio/ch/PollSelectorImpl", {
      "poll(JII)I": (thread, pointer, length, timeout) => pollEntries(thread, pointer, length, timeout),
    }),
  );
