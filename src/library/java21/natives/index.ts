// The native methods that came or changed between Java 17 and Java 21, on every platform.
import type { Natives } from "../../profile.ts";
import { foreignNatives } from "../foreign/index.ts";
import { continuationNatives } from "./continuations.ts";
import { fileStreamNatives } from "./file-streams.ts";
import { langNatives } from "./lang.ts";
import { nativeLibraryNatives } from "./native-libraries.ts";
import { reflectionNatives } from "./reflection.ts";
import { scopedValueNatives } from "./scoped-values.ts";
import { stackWalkerNatives } from "./stack-walker.ts";
import { threadNatives } from "./thread.ts";
import { threadStackNatives } from "./thread-stacks.ts";

export const java21Natives: Natives = {
  tables: [
    threadStackNatives,
    stackWalkerNatives,
    scopedValueNatives,
    fileStreamNatives,
    langNatives,
    nativeLibraryNatives,
    reflectionNatives,
    threadNatives,
  ].flat(),
  lateTables: [continuationNatives, foreignNatives],
};
