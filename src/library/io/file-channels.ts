// What file channels do in the same way on every platform.
import type { Ref } from "../../heap/layout.ts";
import { DiskFile, seekable } from "../../host/posix/disk-file.ts";
import { SystemError } from "../../host/posix/errors.ts";
import type { OpenFile } from "../../host/posix/open-file.ts";
import { staticNatives } from "../../runtime/natives.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { nativeBytes } from "../natives/native-memory.ts";
import { endAsStatus, read, readVector, vectorAt, write } from "./channels.ts";
import { andThen, fileOf, IoStatus, pollUntil } from "./descriptors.ts";
import { sizeOf } from "./file-streams.ts";

export const FILE_DISPATCHER = "sun/nio/ch/FileDispatcherImpl";

/** The results of `FileDispatcher.lock`. */
enum Locking {
  refused = -1,
  locked = 0,
  interrupted = 2,
}

export const TRANSFER_CHUNK = 1 << 20;

/** How often a thread that waits for a file lock tries again, in milliseconds. */
const LOCK_RETRY = 10;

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

/** The system's own wait for a lock would stop every thread, so a thread that `mayWait` repeats `tryLock`. */
export function* lockWhenFree(
  thread: Thread,
  file: OpenFile,
  mayWait: boolean,
  tryLock: () => boolean,
): Steps<Locking> {
  let isLocked = false;
  const hasEnded = (): boolean => {
    isLocked = file.isOpen && tryLock();
    return isLocked || !file.isOpen || !mayWait;
  };
  yield* pollUntil(thread, [file], hasEnded, LOCK_RETRY);
  return isLocked ? Locking.locked : mayWait ? Locking.interrupted : Locking.refused;
}

export const writeBuffer = (thread: Thread, fd: Ref, at: bigint, length: number): number | Steps<number> =>
  write(thread, fileOf(thread.vm, fd), [nativeBytes(thread.vm, at, length)]);

export const writeVector = (thread: Thread, fd: Ref, at: bigint, count: number): bigint | Steps<bigint> =>
  andThen(write(thread, fileOf(thread.vm, fd), vectorAt(thread.vm, at, count)), BigInt);

/** Java 21 has these in another class on Unix. */
export const fileTransfers = staticNatives(FILE_DISPATCHER, {
  "read0(Ljava/io/FileDescriptor;JI)I": read,
  "readv0(Ljava/io/FileDescriptor;JI)J": readVector,
  "pread0(Ljava/io/FileDescriptor;JIJ)I": ({ vm }, fd, at, length, position) =>
    position > Number.MAX_SAFE_INTEGER
      ? IoStatus.eof
      : endAsStatus(seekable(fileOf(vm, fd)).readAt(nativeBytes(vm, at, length), Number(position))),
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
});
