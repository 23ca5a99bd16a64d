import { Inotify, InotifyEvent } from "../../../host/posix/event-files.ts";
import { PipeEnd } from "../../../host/posix/memory-pipe.ts";
import { Poll } from "../../../host/posix/open-file.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { descriptors, fileOfKind, systemOf, waitUntil } from "../../io/descriptors.ts";
import { reporting } from "../../io/system-errors.ts";
import { asUnixException, cPath } from "./unix-native-dispatcher.ts";

export const watchServiceNatives = reporting(
  asUnixException,
  staticNatives("sun/nio/fs/LinuxWatchService", {
    "eventSize()I": () => InotifyEvent.name,
    "eventOffsets()[I": ({ vm }) =>
      vm.objects.intArrayOf([
        InotifyEvent.watch,
        InotifyEvent.mask,
        InotifyEvent.cookie,
        InotifyEvent.nameLength,
        InotifyEvent.name,
      ]),
    "inotifyInit()I": ({ vm }) => descriptors(vm).add(systemOf(vm).inotify()),
    "inotifyAddWatch(IJI)I": ({ vm }, fd, path, mask) => fileOfKind(vm, fd, Inotify).addWatch(cPath(vm, path), mask),
    "inotifyRmWatch(II)V": ({ vm }, fd, id) => fileOfKind(vm, fd, Inotify).removeWatch(id),
    "configureBlocking(IZ)V": ({ vm }, fd, isBlocking) => {
      descriptors(vm).get(fd).isBlocking = isBlocking;
    },
    "socketpair([I)V": ({ vm }, fds) => vm.objects.ints(fds).set(PipeEnd.pair().map((end) => descriptors(vm).add(end))),
    "poll(II)I": function* (thread, ...fds) {
      const files = fds.map((fd) => descriptors(thread.vm).get(fd));
      const countReady = () => files.filter((file) => file.events(Poll.in) !== Poll.none).length;
      yield* waitUntil(thread, files, () => countReady() > 0);
      return countReady();
    },
  }),
);
