import type { NativeTable } from "../../runtime/natives.ts";
import { fileStreamNatives } from "./file-streams.ts";
import { unixFileSystemNatives } from "./unix-file-system.ts";
import { unixDispatcherNatives } from "./unix-native-dispatcher.ts";

export const ioNatives: readonly NativeTable[] = [
  ...fileStreamNatives,
  ...unixFileSystemNatives,
  ...unixDispatcherNatives,
];
