import type { NativeTable } from "../../../runtime/natives.ts";
import { channelNatives } from "./channels.ts";
import { fileDescriptorNatives } from "./file-descriptors.ts";
import { mappedFileNatives } from "./mapped-files.ts";
import { unixFileSystemNatives } from "./unix-file-system.ts";
import { unixDispatcherNatives } from "./unix-native-dispatcher.ts";
import { watchServiceNatives } from "./watch-service.ts";

export const ioNatives: readonly NativeTable[] = [
  fileDescriptorNatives,
  unixFileSystemNatives,
  unixDispatcherNatives,
  channelNatives,
  mappedFileNatives,
  watchServiceNatives,
].flat();
