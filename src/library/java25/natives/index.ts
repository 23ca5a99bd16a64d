// The native methods that came or changed between Java 21 and Java 25, on every platform.

import type { Natives } from "../../profile.ts";
import { fileStreamNatives } from "./file-streams.ts";
import { arenaNatives } from "./foreign.ts";
import { langNatives } from "./lang.ts";
import { stackWalkerNatives } from "./stack-walker.ts";
import { threadSnapshotNatives } from "./thread-snapshot.ts";
import { varHandleNatives } from "./var-handle.ts";
import { virtualThreadNatives, waitNatives } from "./virtual-threads.ts";

export const java25Natives: Natives = {
  tables: [waitNatives, stackWalkerNatives, langNatives, ...fileStreamNatives].flat(),
  lateTables: [varHandleNatives, virtualThreadNatives, arenaNatives, threadSnapshotNatives],
};
