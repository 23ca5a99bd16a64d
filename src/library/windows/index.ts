// The additions of the library's Windows build, for every release: files by their handles, and Windows's own functions.

import type { Platform } from "../../runtime/library/profile.ts";
import type { Natives } from "../profile.ts";
import { adoptProcess } from "./adoption.ts";
import { keyNatives } from "./crypto/keys.ts";
import { signatureNatives } from "./crypto/signatures.ts";
import { storeNatives } from "./crypto/stores.ts";
import { errorOf } from "./errors.ts";
import { findFile } from "./handles.ts";
import { fileDescriptorNatives, openStream } from "./io/file-descriptors.ts";
import { fileSystemNatives } from "./io/win-nt-file-system.ts";
import { hostLocaleNatives } from "./locale/host-provider.ts";
import { netNatives } from "./net/index.ts";
import { channelNatives } from "./nio/channels.ts";
import { dispatcherNatives } from "./nio/dispatcher.ts";
import { lateNioNatives } from "./nio/late.ts";
import { mappedFileNatives } from "./nio/mapped-files.ts";
import { windowsProcessNatives } from "./process/index.ts";
import { systemNatives } from "./system.ts";

export const windows = (): Platform => ({
  nativeFolder: "bin",
  builtInLibraries: ["le", "sunmscapi", "w2k_lsa_auth"],
  // It holds handles of the process's token.
  processBoundClasses: ["sun/nio/fs/WindowsSecurity"],
  findFile,
  openStream,
  errorOf,
  adoptProcess,
});

export const windowsNatives = (): Natives => ({
  tables: [
    // java.io
    ...fileDescriptorNatives,
    ...fileSystemNatives,
    ...systemNatives,
    hostLocaleNatives,
    // java.nio
    ...dispatcherNatives,
    ...channelNatives,
    ...mappedFileNatives,
  ],
  lateTables: [lateNioNatives, windowsProcessNatives, netNatives, keyNatives, signatureNatives, storeNatives],
});
