// The native methods that the Windows build of Java 17 has, and that the one of Java 21 or 25 has not, or not in this form.

import type { Natives } from "../../profile.ts";
import { fileNatives } from "./files.ts";
import { lineEditorNatives } from "./line-editor.ts";
import { java17NetNatives } from "./net.ts";
import { nioNatives } from "./nio.ts";

export const java17WindowsNatives = (): Natives => ({
  tables: [...fileNatives, ...nioNatives],
  lateTables: [lineEditorNatives, java17NetNatives],
});
