// The natives of java.nio on Windows that later releases rename or move.
import { instanceFields } from "../../../runtime/library/members.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { transferTo } from "../../io/file-channels.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { identityOf } from "../../windows/nio/channels.ts";
import { asWindowsException, DISPATCHER } from "../../windows/nio/covers.ts";
import { handleAttributes } from "../../windows/nio/dispatcher.ts";
import { ALLOCATION_GRANULARITY, map, unmap } from "../../windows/nio/mapped-files.ts";
import { findNextFile, findNextStream } from "../../windows/nio/searches.ts";

export const FILE_CHANNEL = "sun/nio/ch/FileChannelImpl";

const ChannelField = instanceFields(FILE_CHANNEL, { fd: "reference" });
const FileKeyField = instanceFields("sun/nio/ch/FileKey", {
  dwVolumeSerialNumber: "long",
  nFileIndexHigh: "long",
  nFileIndexLow: "long",
});

export const nioNatives = [
  ...handleAttributes,
  ...reporting(
    asWindowsException,
    staticNatives(DISPATCHER, {
      "FindNextFile(JJ)Ljava/lang/String;": findNextFile,
      "FindNextStream(J)Ljava/lang/String;": findNextStream,
    }),
  ),
  ...reporting(
    asIoException,
    staticNatives(FILE_CHANNEL, {
      "initIDs()J": () => ALLOCATION_GRANULARITY,
      "maxDirectTransferSize0()I": () => 2 ** 31 - 2,
      "unmap0(JJ)I": unmap,
    }),
    instanceNatives(FILE_CHANNEL, {
      "map0(IJJZ)J": (thread, self, mode, position, length) =>
        map(thread, thread.vm.objects.getRef(self, ChannelField.fd), mode, position, length),
      "transferTo0(Ljava/io/FileDescriptor;JJLjava/io/FileDescriptor;)J": (thread, _, ...transfer) =>
        transferTo(thread, ...transfer),
    }),
    staticNatives("sun/nio/ch/FileKey", { "initIDs()V": () => {} }),
    instanceNatives("sun/nio/ch/FileKey", {
      "init(Ljava/io/FileDescriptor;)V": ({ vm }, self, fd) => {
        const identity = identityOf(vm, fd);
        for (const [i, field] of Object.values(FileKeyField).entries())
          vm.objects.setLong(self, field, BigInt(identity[i]));
      },
    }),
  ),
];
