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
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { endAsStatus, read, readVector, vectorAt, write } from "../../io/channels.ts";
import { andThen, descriptors, fdOf, fileOf, IoStatus, pollUntil, systemOf, Waiters } from "../../io/descriptors.ts";
import { sizeOf } from "../../io/file-streams.ts";
import { asIoException, ioException, reporting } from "../../io/system-errors.ts";
import { nativeBytes } from "../../natives/native-memory.ts";
import { Mappings, MODES } from "../../unix/io/mapped-files.ts";

const ChannelField = instanceFields("sun/nio/ch/FileChannelImpl", { fd: "reference" });
const FileKeyField = instanceFields("sun/nio/ch/FileKey", { st_dev: "long", st_ino: "long" });

/** The results of `FileDispatcher.lock`. */
enum Locking {
  refused = -1,
  locked = 0,
  interrupted = 2,
}

export const TRANSFER_CHUNK = 1 << 20;

/** How often a thread that waits for a file lock tries again, in milliseconds. */
const LOCK_RETRY = 10;

const MAX_LONG = 2n ** 63n - 1n;

const changeLock = (vm: Runtime, file: OpenFile, type: LockType, start: bigint, length: bigint): boolean =>
  systemOf(vm).setLock(seekable(file), type, start, length === MAX_LONG ? 0n : length);

function closeIfOpen(vm: Runtime, fd: number): void {
  if (fd !== -1) descriptors(vm).close(fd);
}

/** Writes up to `limit` bytes from a position of one file to another, as `sendfile` does. */
export function* transferTo(thread: Thread, from: Ref, position: bigint, limit: bigint, to: Ref): Steps<bigint> {
  const [source, target] = [seekable(fileOf(thread.vm, from)), fileOf(thread.vm, to)];
  const buffer = new Uint8Array(Math.min(Number(limit), TRANSFER_CHUNK));
  let done = 0;
  while (done < limit) {
    const length = source.readAt(buffer.subarray(0, Number(limit) - done), Number(position) + done);
    if (length === 0) break;
    const step = write(thread, target, [buffer.subarray(0, length)]);
    const count = typeof step === "number" ? step : yield* step;
    if (count < 0) return BigInt(done || count);
    done += count;
    if (count < length) break;
  }
  return BigInt(done);
}

export function map({ vm }: Thread, fd: Ref, mode: number, position: bigint, length: bigint, isSync: boolean): bigint {
  if (isSync) throw ioException("map with mode MAP_SYNC unsupported");
  const file = fileOf(vm, fd);
  if (!(file instanceof DiskFile)) throw new SystemError("ENODEV");
  return vm.service(Mappings).map(file, Number(position), Number(length), MODES[mode]);
}

const fileDispatcher = staticNatives("sun/nio/ch/FileDispatcherImpl", {
  "init()V": () => {},
  "read0(Ljava/io/FileDescriptor;JI)I": read,
  "readv0(Ljava/io/FileDescriptor;JI)J": readVector,
  "pread0(Ljava/io/FileDescriptor;JIJ)I": ({ vm }, fd, at, length, position) =>
    position > Number.MAX_SAFE_INTEGER
      ? IoStatus.eof
      : endAsStatus(seekable(fileOf(vm, fd)).readAt(nativeBytes(vm, at, length), Number(position))),
  "write0(Ljava/io/FileDescriptor;JI)I": (thread, fd, at, length) =>
    write(thread, fileOf(thread.vm, fd), [nativeBytes(thread.vm, at, length)]),
  "writev0(Ljava/io/FileDescriptor;JI)J": (thread, fd, at, count) =>
    andThen(write(thread, fileOf(thread.vm, fd), vectorAt(thread.vm, at, count)), BigInt),
  "pwrite0(Ljava/io/FileDescriptor;JIJ)I": ({ vm }, fd, at, length, position) => {
    if (position > Number.MAX_SAFE_INTEGER) throw new SystemError("EFBIG");
    return seekable(fileOf(vm, fd)).writeAt(nativeBytes(vm, at, length), Number(position));
  },
  "seek0(Ljava/io/FileDescriptor;J)J": ({ vm }, fd, position) =>
    BigInt(position < 0n ? fileOf(vm, fd).position : fileOf(vm, fd).seek(Number(position))),
  "size0(Ljava/io/FileDescriptor;)J": ({ vm }, fd) => sizeOf(fileOf(vm, fd)),
  "truncate0(Ljava/io/FileDescriptor;J)I": ({ vm }, fd, size) => {
    seekable(fileOf(vm, fd)).truncate(Number(size));
    return 0;
  },
  "force0(Ljava/io/FileDescriptor;Z)I": ({ vm }, fd, withMetadata) => {
    const file = fileOf(vm, fd);
    if (!(file instanceof DiskFile)) throw new SystemError("EINVAL");
    file.sync(withMetadata);
    return 0;
  },
  "lock0(Ljava/io/FileDescriptor;ZJJZ)I": function* (thread, fd, mayWait, start, length, isShared) {
    const file = fileOf(thread.vm, fd);
    let isLocked = false;
    const hasEnded = (): boolean => {
      isLocked =
        file.isOpen && changeLock(thread.vm, file, isShared ? LockType.shared : LockType.exclusive, start, length);
      return isLocked || !file.isOpen || !mayWait;
    };
    yield* pollUntil(thread, [file], hasEnded, LOCK_RETRY);
    return isLocked ? Locking.locked : mayWait ? Locking.interrupted : Locking.refused;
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
