// The natives of java.nio on Windows that Java 21 has renamed or moved.
import { staticNatives } from "../../../runtime/natives.ts";
import { FILE_DISPATCHER, transferTo } from "../../io/file-channels.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { nioNatives as earlier, FILE_CHANNEL } from "../../java17/windows/nio.ts";
import { moved, withSuffix } from "../../renaming.ts";
import { DISPATCHER } from "../../windows/nio/covers.ts";
import { ALLOCATION_GRANULARITY, map } from "../../windows/nio/mapped-files.ts";

export const nioNatives = [
  withSuffix(earlier, DISPATCHER, "FindNextFile FindNextStream GetFileInformationByHandle SetFileTime"),
  moved(earlier, FILE_CHANNEL, FILE_DISPATCHER, "maxDirectTransferSize0 unmap0"),
  ...reporting(
    asIoException,
    staticNatives(FILE_DISPATCHER, {
      "allocationGranularity0()J": () => ALLOCATION_GRANULARITY,
      "map0(Ljava/io/FileDescriptor;IJJZ)J": map,
      "transferTo0(Ljava/io/FileDescriptor;JJLjava/io/FileDescriptor;Z)J": transferTo,
    }),
  ),
];
