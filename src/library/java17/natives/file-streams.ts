// The natives of java.io's streams that later releases rename.
import { seekable } from "../../../host/posix/disk-file.ts";
import { instanceNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import { fileOf } from "../../io/descriptors.ts";
import { lengthOfStream, readBytes, streamFile, writeBytes } from "../../io/file-streams.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";

export const fileStreamNatives = [
  ...reporting(
    () => exception("java/io/SyncFailedException", "sync failed"),
    instanceNatives("java/io/FileDescriptor", { "sync()V": ({ vm }, self) => seekable(fileOf(vm, self)).sync(true) }),
  ),
  ...reporting(
    asIoException,
    instanceNatives("java/io/RandomAccessFile", {
      "readBytes([BII)I": readBytes,
      "writeBytes([BII)V": writeBytes,
      "length()J": lengthOfStream,
      "setLength(J)V": ({ vm }, self, length) => {
        const file = seekable(streamFile(vm, self));
        file.truncate(Number(length));
        if (file.position > length) file.seek(Number(length));
      },
    }),
  ),
];
