// The native methods of the Windows build that came or changed between Java 17 and Java 21.

import type { Natives } from "../../profile.ts";
import { java21CryptoNatives } from "./crypto.ts";
import { fileNatives } from "./files.ts";
import { java21NetNatives } from "./net.ts";
import { nioNatives } from "./nio.ts";

export const java21WindowsNatives = (): Natives => ({
  tables: [...fileNatives, ...nioNatives],
  lateTables: [java21NetNatives, java21CryptoNatives],
});
