// The native methods of the Unix build that came or changed between Java 17 and Java 21.

import type { Natives } from "../../profile.ts";
import { channelNatives } from "./channels.ts";
import { fileNatives } from "./files.ts";
import { java21NetNatives } from "./net.ts";

export const java21UnixNatives: Natives = {
  tables: [...fileNatives, ...channelNatives],
  lateTables: [java21NetNatives],
};
