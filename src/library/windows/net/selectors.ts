// What selectors and the pollers of virtual threads wait with: `WEPoll`, which is epoll with other numbers, and the
// older selector over `select`.
import type { Ref } from "../../../heap/layout.ts";
import { EPOLL_ONE_SHOT, EpollOperation, type ReadyFile } from "../../../host/posix/event-files.ts";
import { Poll } from "../../../host/posix/open-file.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { descriptors, systemOf } from "../../io/descriptors.ts";
import { reporting } from "../../io/system-errors.ts";
import { fromPointer } from "../../natives/native-memory.ts";
import { controlEpoll, pollEntries, waitInEpoll } from "../../net/selectors.ts";
import { socketAt } from "../../net/sockets.ts";
import { asWinsockIoException } from "./failures.ts";

enum WEPollEvent {
  events = 0,
  socket = 8,
  size = 16,
}

/** The events have Linux's numbers. */
const WEPOLL_ONE_SHOT = 1 << 31;
const OPERATIONS: Readonly<Record<number, EpollOperation>> = {
  1: EpollOperation.add,
  2: EpollOperation.modify,
  3: EpollOperation.remove,
};

function control(thread: Thread, epoll: bigint, operation: number, socket: bigint, events: number): number {
  const wanted = events & WEPOLL_ONE_SHOT ? (events & ~WEPOLL_ONE_SHOT) | EPOLL_ONE_SHOT : events;
  return controlEpoll(thread, Number(epoll), OPERATIONS[operation], Number(socket), wanted);
}

function* wait(thread: Thread, epoll: bigint, pointer: bigint, limit: number, timeout: number): Steps<number> {
  const { arena } = thread.vm;
  const start = fromPointer(thread.vm, pointer, limit * WEPollEvent.size);
  return yield* waitInEpoll(thread, Number(epoll), limit, timeout, ({ fd, events }, index) => {
    const at = start + index * WEPollEvent.size;
    arena.setInt(at + WEPollEvent.events, events);
    arena.i64[(at + WEPollEvent.socket) / 8] = BigInt(fd);
  });
}

/** Fills each of the three arrays with a count, and then the sockets that are readable, writable or exceptional. */
function* select(thread: Thread, pointer: bigint, length: number, arrays: Ref[], timeout: bigint): Steps<number> {
  const held = arrays.map((array) => thread.handle(array));
  const ready: ReadyFile[] = [];
  yield* pollEntries(thread, pointer, length, Number(timeout), Poll.urgent, (file) => ready.push(file));
  for (const [index, kind] of [Poll.in, Poll.out, ~(Poll.in | Poll.out)].entries()) {
    const sockets = ready.filter(({ events }) => events & kind).map(({ fd }) => fd);
    thread.vm.objects.ints(held[index].ref).set([sockets.length, ...sockets]);
  }
  return 0;
}

export const selectorNatives = (): NativeTable[] =>
  reporting(
    asWinsockIoException,
    staticNatives("sun/nio/ch/WEPoll", {
      "eventSize()I": () => WEPollEvent.size,
      "eventsOffset()I": () => WEPollEvent.events,
      "dataOffset()I": () => WEPollEvent.socket,
      "create()J": ({ vm }) => BigInt(descriptors(vm).add(systemOf(vm).epoll())),
      "ctl(JIJI)I": control,
      "wait(JJII)I": wait,
      "close(J)V": ({ vm }, epoll) => descriptors(vm).close(Number(epoll)),
    }),
    instanceNatives("sun/nio/ch/WindowsSelectorImpl$SubSelector", {
      "poll0(JI[I[I[IJJ)I": (thread, _, pointer, length, readable, writable, exceptional, timeout) =>
        select(thread, pointer, length, [readable, writable, exceptional], timeout),
    }),
    instanceNatives("sun/nio/ch/WindowsSelectorImpl", {
      "setWakeupSocket0(I)V": ({ vm }, _, sink) => void socketAt(vm, sink).write(Uint8Array.of(1)),
      "resetWakeupSocket0(I)V": ({ vm }, _, source) => {
        for (const room = new Uint8Array(16); socketAt(vm, source).read(room) === room.length; );
      },
    }),
  );
