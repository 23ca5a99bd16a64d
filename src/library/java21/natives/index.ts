// The native methods that came or changed between Java 17 and Java 21, on every platform.
import type { Natives } from "../../profile.ts";
import { langNatives } from "./lang.ts";
import { threadNatives } from "./thread.ts";

export const java21Natives: Natives = {
  tables: [langNatives, threadNatives].flat(),
  lateTables: [],
};
