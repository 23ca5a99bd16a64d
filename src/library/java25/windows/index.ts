// The native methods of the Windows build that came or changed between Java 21 and Java 25.
// They follow the published source, and have not run.

import type { Natives } from "../../profile.ts";
import { fileNatives } from "./files.ts";
import { nioNatives } from "./nio.ts";

export const java25WindowsNatives = (): Natives => ({
  tables: [...fileNatives, ...nioNatives],
  lateTables: [],
});
