// The transfers under every channel of sun.nio.ch, and the rest of what file channels need.
import type { Ref } from "../../../heap/layout.ts";
import { DiskFile, seekable } from "../../../host/posix/disk-file.ts";
import { SystemError } from "../../../host/posix/errors.ts";
import { PipeEnd } from "../../../host/posix/memory-pipe.ts";
import { type OpenFile, Poll, WOULD_BLOCK } from "../../../host/posix/open-file.ts";
import { LockType } from "../../../host/posix/system.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { fromPointer, nativeBytes } from "../native-memory.ts";
import {
  andThen,
  DescriptorField,
  descriptors,
  fdOf,
  fileOf,
  flush,
  IoStatus,
  perform,
  pollUntil,
  systemOf,
  Waiters,
} from "./descriptors.ts";
import { sizeOf } from "./file-streams.ts";
import { asIoException, reporting } from "./system-errors.ts";

const FileKeyField = instanceFields("sun/nio/ch/FileKey", { st_dev: "long", st_ino: "long" });

/** The results of `FileDispatcher.lock`. */
enum Locking {
  refused = -1,
  locked = 0,
  interrupted = 2,
}

const IOV_MAX = 1024;
const IOVEC_SIZE = 16;
const GATHERED = 1 << 16;
const TRANSFER_CHUNK = 1 << 20;
/** How often a thread that waits for a file lock tries again, in milliseconds. */
const LOCK_RETRY = 10;
const MAX_LONG = 2n ** 63n - 1n;

const endAsStatus = (count: number): number => (count === 0 ? IoStatus.eof : count);

/** The buffers in an array of `struct iovec`. */
export function vectorAt(vm: Runtime, pointer: bigint, count: number): Uint8Array[] {
  const { i64 } = vm.arena;
  const first = fromPointer(vm, pointer, count * IOVEC_SIZE) / 8;
  return Array.from({ length: count }, (_, i) => nativeBytes(vm, i64[first + 2 * i], Number(i64[first + 2 * i + 1])));
}

export const sizeOfVector = (buffers: readonly Uint8Array[]): number =>
  buffers.reduce((sum, { length }) => sum + length, 0);

/** Transfers buffer after buffer, until one falls short. */
function transferAll(buffers: readonly Uint8Array[], transfer: (buffer: Uint8Array) => number): number {
  let total = 0;
  for (const buffer of buffers) {
    const count = transfer(buffer);
    if (count < 0) return total || count;
    total += count;
    if (count < buffer.length) break;
  }
  return total;
}

export function read(thread: Thread, descriptor: Ref, pointer: bigint, length: number): number | Steps<number> {
  const file = fileOf(thread.vm, descriptor);
  const into = nativeBytes(thread.vm, pointer, length);
  return perform(thread, file, Poll.in, () => endAsStatus(file.read(into)));
}

export function readVector(thread: Thread, descriptor: Ref, pointer: bigint, count: number): bigint | Steps<bigint> {
  const file = fileOf(thread.vm, descriptor);
  const buffers = vectorAt(thread.vm, pointer, count);
  const call = () => endAsStatus(transferAll(buffers, (into) => file.read(into)));
  return andThen(perform(thread, file, Poll.in, call), BigInt);
}

/** In blocking mode it writes everything, unless it is interrupted. */
export function write(thread: Thread, file: OpenFile, buffers: readonly Uint8Array[]): number | Steps<number> {
  const size = sizeOfVector(buffers);
  // Small buffers go in one write: a socket would hold the later ones back until the first was acknowledged.
  if (buffers.length > 1 && size <= GATHERED) return write(thread, file, [Buffer.concat(buffers)]);
  const count = transferAll(buffers, (from) => file.write(from));
  if (!file.isBlocking) return count;
  return file.isFlushed && count === size ? count : writeRemainder(thread, file, buffers, Math.max(count, 0));
}

function* writeRemainder(
  thread: Thread,
  file: OpenFile,
  buffers: readonly Uint8Array[],
  written: number,
): Steps<number> {
  let done = written;
  let start = 0;
  for (const buffer of buffers) {
    while (done < start + buffer.length) {
      const step = perform(thread, file, Poll.out, () => file.write(buffer.subarray(done - start)));
      const count = typeof step === "number" ? step : yield* step;
      if (count < 0) return done || count;
      done += count;
    }
    start += buffer.length;
  }
  yield* flush(thread, file);
  return done;
}

const changeLock = (vm: Runtime, file: OpenFile, type: LockType, start: bigint, length: bigint): boolean =>
  systemOf(vm).setLock(seekable(file), type, start, length === MAX_LONG ? 0n : length);

function closeIfOpen(vm: Runtime, fd: number): void {
  if (fd !== -1) descriptors(vm).close(fd);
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
  // The number stays taken, by a pipe at its end, until the threads that still use it have left.
  "preClose0(Ljava/io/FileDescriptor;)V": ({ vm }, fd) => void descriptors(vm).replace(fdOf(vm, fd), PipeEnd.pair()[0]),
  "dup0(Ljava/io/FileDescriptor;Ljava/io/FileDescriptor;)V": ({ vm }, from, to) =>
    void descriptors(vm).replace(fdOf(vm, to), fileOf(vm, from)),
  "canTransferToFromOverlappedMap0()Z": () => true,
  // O_DIRECT was given on opening. The result is the size to which transfers are aligned.
  "setDirect0(Ljava/io/FileDescriptor;)I": ({ vm }, fd) => Number(vm.host.files.fstatfs(fileOf(vm, fd).hostFd).bsize),
});

function drain(vm: Runtime, fd: number, length: number): number {
  const count = descriptors(vm).get(fd).read(new Uint8Array(length));
  return count === WOULD_BLOCK ? 0 : count;
}

const ioUtil = staticNatives("sun/nio/ch/IOUtil", {
  "initIDs()V": () => {},
  "iovMax()I": () => IOV_MAX,
  // No known limit, which is -1, becomes the largest.
  "fdLimit()I": ({ vm }) => Math.min(vm.host.resources.descriptorCeiling() >>> 0, 2 ** 31 - 1),
  "fdVal(Ljava/io/FileDescriptor;)I": ({ vm }, fd) => fdOf(vm, fd),
  "setfdVal(Ljava/io/FileDescriptor;I)V": ({ vm }, descriptor, fd) =>
    vm.objects.setInt(descriptor, DescriptorField.fd, fd),
  "configureBlocking(Ljava/io/FileDescriptor;Z)V": ({ vm }, fd, isBlocking) => {
    fileOf(vm, fd).isBlocking = isBlocking;
  },
  "makePipe(Z)J": ({ vm }, isBlocking) => {
    const [source, sink] = systemOf(vm)
      .pipe()
      .map((end) => {
        end.isBlocking = isBlocking;
        return BigInt(descriptors(vm).add(end));
      });
    return (source << 32n) | sink;
  },
  "write1(IB)I": (thread, fd, byte) => write(thread, descriptors(thread.vm).get(fd), [Uint8Array.of(byte)]),
  "drain1(I)I": ({ vm }, fd) => drain(vm, fd, 1),
  "drain(I)Z": ({ vm }, fd) => {
    let wasAny = false;
    while (drain(vm, fd, 128) > 0) wasAny = true;
    return wasAny;
  },
});

export const channelNatives = reporting(
  asIoException,
  fileDispatcher,
  ioUtil,
  staticNatives("sun/nio/ch/FileChannelImpl", { "maxDirectTransferSize0()I": () => 2 ** 31 - 1 }),
  instanceNatives("sun/nio/ch/FileChannelImpl", {
    "transferTo0(Ljava/io/FileDescriptor;JJLjava/io/FileDescriptor;)J": function* (
      thread,
      _,
      from,
      position,
      limit,
      to,
    ) {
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
    },
  }),
  staticNatives("sun/nio/ch/FileKey", { "initIDs()V": () => {} }),
  instanceNatives("sun/nio/ch/FileKey", {
    "init(Ljava/io/FileDescriptor;)V": ({ vm }, self, fd) => {
      const { dev, ino } = vm.host.files.fstat(fileOf(vm, fd).hostFd);
      vm.objects.setLong(self, FileKeyField.st_dev, dev);
      vm.objects.setLong(self, FileKeyField.st_ino, ino);
    },
  }),
  staticNatives("sun/nio/ch/NativeThread", {
    "init()V": () => {},
    "current()J": (thread) => BigInt(thread.id),
    "signal(J)V": ({ vm }, id) => vm.service(Waiters).waits.get(Number(id))?.interrupt(),
    "supportPendingSignals0()Z": () => false,
  }),
);
