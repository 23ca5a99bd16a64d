// The natives of channels on Unix that came or changed with Java 21.

import type { Ref } from "../../../heap/layout.ts";
import { isRegular } from "../../../host/posix/disk-file.ts";
import { SystemError } from "../../../host/posix/errors.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { fileOf, IoStatus } from "../../io/descriptors.ts";
import { FILE_DISPATCHER as EARLIER_DISPATCHER, TRANSFER_CHUNK, transferTo } from "../../io/file-channels.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { channelNatives as earlier, map } from "../../java17/unix/channels.ts";
import { moved, withSuffix } from "../../renaming.ts";

export const FILE_DISPATCHER = "sun/nio/ch/UnixFileDispatcherImpl";

/** Reads up to `limit` bytes of one regular file into a position of another, as `copy_file_range` does. */
function transferFrom({ vm }: Thread, from: Ref, to: Ref, position: bigint, limit: bigint, appends: boolean): bigint {
  const [source, target] = [fileOf(vm, from), fileOf(vm, to)];
  if (appends || !isRegular(source) || !isRegular(target)) return BigInt(IoStatus.unsupportedCase);
  if (position > Number.MAX_SAFE_INTEGER) throw new SystemError("EFBIG");
  const start = source.position;
  const total = Math.max(Math.min(Number(limit), source.size - start), 0);
  // A file of /proc has a size of 0, and yet has contents.
  if (total === 0) return BigInt(IoStatus.unsupportedCase);
  const buffer = new Uint8Array(Math.min(total, TRANSFER_CHUNK));
  let done = 0;
  while (done < total) {
    const length = source.readAt(buffer.subarray(0, total - done), start + done);
    if (length === 0) break;
    done += target.writeAt(buffer.subarray(0, length), Number(position) + done);
  }
  source.seek(start + done);
  return BigInt(done);
}

export const channelNatives = [
  moved(
    earlier,
    EARLIER_DISPATCHER,
    FILE_DISPATCHER,
    "closeIntFD force0 lock0 pread0 pwrite0 read0 readv0 release0 seek0 setDirect0 size0 truncate0 write0 writev0",
  ),
  moved(earlier, EARLIER_DISPATCHER, "sun/nio/ch/UnixDispatcher", "init close0 preClose0"),
  moved(earlier, EARLIER_DISPATCHER, "sun/nio/ch/DatagramDispatcher", "dup0"),
  moved(earlier, "sun/nio/ch/FileChannelImpl", FILE_DISPATCHER, "unmap0"),
  withSuffix(earlier, "sun/nio/ch/NativeThread", "current signal"),
  moved(earlier, EARLIER_DISPATCHER, "sun/nio/ch/SocketDispatcher", "write0 writev0"),
  ...reporting(
    asIoException,
    staticNatives(EARLIER_DISPATCHER, {
      "init0()V": () => {},
      "transferTo0(Ljava/io/FileDescriptor;JJLjava/io/FileDescriptor;Z)J": transferTo,
      "transferFrom0(Ljava/io/FileDescriptor;Ljava/io/FileDescriptor;JJZ)J": transferFrom,
    }),
    staticNatives(FILE_DISPATCHER, {
      "allocationGranularity0()J": ({ vm }) => BigInt(vm.host.resources.pageSize()),
      "map0(Ljava/io/FileDescriptor;IJJZ)J": map,
    }),
  ),
];
