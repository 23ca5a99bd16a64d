// The natives of channels on Unix that came or changed with Java 25.
import { DiskFile } from "../../../host/posix/disk-file.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { fileOf } from "../../io/descriptors.ts";
import { availableIn } from "../../io/file-streams.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { FILE_DISPATCHER } from "../../java21/unix/channels.ts";
import { longs } from "../../natives/arrays.ts";

export const channelNatives = reporting(
  asIoException,
  staticNatives(FILE_DISPATCHER, {
    "available0(Ljava/io/FileDescriptor;)I": ({ vm }, fd) => availableIn(fileOf(vm, fd)),
    "isOther0(Ljava/io/FileDescriptor;)Z": ({ vm }, fd) => {
      const file = fileOf(vm, fd);
      return !(file instanceof DiskFile && (file.status.isFile() || file.status.isDirectory()));
    },
  }),
  staticNatives("sun/nio/ch/FileKey", {
    "init(Ljava/io/FileDescriptor;[J)V": ({ vm }, fd, into) => {
      const { dev, ino } = vm.host.files.fstat(fileOf(vm, fd).hostFd);
      longs(vm, into).set([dev, ino]);
    },
  }),
);
