// The native methods that the Unix build of Java 17 has, and that the one of Java 21 or 25 has not, or not in this form.
import type { Natives } from "../../profile.ts";
import { channelNatives } from "./channels.ts";
import { kerberosNatives } from "./darwin.ts";
import { fileNatives } from "./files.ts";
import { java17NetNatives } from "./net.ts";

export const java17UnixNatives: Natives = {
  tables: [...fileNatives, ...channelNatives],
  lateTables: [java17NetNatives, kerberosNatives],
};
