// The native methods of the Unix build that came or changed between Java 21 and Java 25.

import type { Natives } from "../../profile.ts";
import { channelNatives } from "./channels.ts";
import { fileNatives } from "./files.ts";

export const java25UnixNatives: Natives = {
  tables: [...fileNatives, ...channelNatives],
  lateTables: [],
};
