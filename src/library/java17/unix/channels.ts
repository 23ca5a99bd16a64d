// The natives of file channels on Unix. Later releases move them to other classes.
import type { Ref } from "../../../heap/layout.ts";
import { DiskFile, seekable } from "../../../host/posix/disk-file.ts";
import { SystemError } from "../../../host/posix/errors.ts";
import { PipeEnd } from "../../../host/posix/memory-pipe.ts";
import type { OpenFile } from "../../../host/posix/open-file.ts";
import { LockType } from "../../../host/posix/system.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { descriptors, fdOf, fileOf, systemOf, Waiters } from "../../io/descriptors.ts";
import {
  FILE_DISPATCHER,
  fileTransfers,
  lockWhenFree,
  transferTo,
  writeBuffer,
  writeVector,
} from "../../io/file-channels.ts";
import { asIoException, ioException, reporting } from "../../io/system-errors.ts";
import { Mappings, MODES } from "../../unix/io/mapped-files.ts";

const ChannelField = instanceFields("sun/nio/ch/FileChannelImpl", { fd: "reference" });
const FileKeyField = instanceFields("sun/nio/ch/FileKey", { st_dev: "long", st_ino: "long" });

const MAX_LONG = 2n ** 63n - 1n;

const changeLock = (vm: Runtime, file: OpenFile, type: LockType, start: bigint, length: bigint): boolean =>
  systemOf(vm).setLock(seekable(file), type, start, length === MAX_LONG ? 0n : length);

function closeIfOpen(vm: Runtime, fd: number): void {
  if (fd !== -1) descriptors(vm).close(fd);
}

export function map({ vm }: Thread, fd: Ref, mode: number, position: bigint, length: bigint, isSync: boolean): bigint {
  if (isSync) throw ioException("map with mode MAP_SYNC unsupported");
  const file = fileOf(vm, fd);
  if (!(file instanceof DiskFile)) throw new SystemError("ENODEV");
  return vm.service(Mappings).map(file, Number(position), Number(length), MODES[mode]);
}

const fileDispatcher = staticNatives(FILE_DISPATCHER, {
  "init()V": () => {},
  "write0(Ljava/io/FileDescriptor;JI)I": writeBuffer,
  "writev0(Ljava/io/FileDescriptor;JI)J": writeVector,
  "lock0(Ljava/io/FileDescriptor;ZJJZ)I": (thread, fd, mayWait, start, length, isShared) => {
    const file = fileOf(thread.vm, fd);
    const type = isShared ? LockType.shared : LockType.exclusive;
    return lockWhenFree(thread, file, mayWait, () => changeLock(thread.vm, file, type, start, length));
  },
  "release0(Ljava/io/FileDescriptor;JJ)V": ({ vm }, fd, start, length) =>
    void changeLock(vm, fileOf(vm, fd), LockType.none, start, length),
  "close0(Ljava/io/FileDescriptor;)V": ({ vm }, fd) => closeIfOpen(vm, fdOf(vm, fd)),
  "closeIntFD(I)V": ({ vm }, fd) => closeIfOpen(vm, fd),
  // A pipe that is at its end takes over the descriptor, until the threads that still use the descriptor have left.
  "preClose0(Ljava/io/FileDescriptor;)V": ({ vm }, fd) => void descriptors(vm).replace(fdOf(vm, fd), PipeEnd.pair()[0]),
  "dup0(Ljava/io/FileDescriptor;Ljava/io/FileDescriptor;)V": ({ vm }, from, to) =>
    void descriptors(vm).replace(fdOf(vm, to), fileOf(vm, from)),
  "canTransferToFromOverlappedMap0()Z": () => true,
  // O_DIRECT was given on opening. The result is the size to which transfers are aligned.
  "setDirect0(Ljava/io/FileDescriptor;)I": ({ vm }, fd) => Number(vm.host.files.fstatfs(fileOf(vm, fd).hostFd).bsize),
});

export const channelNatives = reporting(
  asIoException,
  fileTransfers,
  fileDispatcher,
  staticNatives("sun/nio/ch/FileChannelImpl", { "maxDirectTransferSize0()I": () => 2 ** 31 - 1 }),
  instanceNatives("sun/nio/ch/FileChannelImpl", {
    "transferTo0(Ljava/io/FileDescriptor;JJLjava/io/FileDescriptor;)J": (thread, _, from, position, limit, to) =>
      transferTo(thread, from, position, limit, to),
  }),
  staticNatives("sun/nio/ch/FileKey", { "initIDs()V": () => {} }),
  instanceNatives("sun/nio/ch/FileKey", {
    "init(Ljava/io/FileDescriptor;)V": ({ vm }, self, fd) => {
      const { dev, ino } = vm.host.files.fstat(fileOf(vm, fd).hostFd);
      vm.objects.setLong(self, FileKeyField.st_dev, dev);
      vm.objects.setLong(self, FileKeyField.st_ino, ino);
    },
  }),
  instanceNatives("sun/nio/ch/FileChannelImpl", {
    "map0(IJJZ)J": (thread, self, ...mapping) =>
      map(thread, thread.vm.objects.getRef(self, ChannelField.fd), ...mapping),
  }),
  staticNatives("sun/nio/ch/FileChannelImpl", {
    // `initIDs` returns the granularity of mappings.
    "initIDs()J": ({ vm }) => BigInt(vm.host.resources.pageSize()),
    "unmap0(JJ)I": ({ vm }, pointer) => {
      vm.service(Mappings).unmap(pointer);
      return 0;
    },
  }),
  staticNatives("sun/nio/ch/NativeThread", {
    "current()J": (thread) => BigInt(thread.id),
    "signal(J)V": ({ vm }, id) => vm.service(Waiters).waits.get(Number(id))?.interrupt(),
  }),
);
