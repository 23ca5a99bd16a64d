// The native methods that Java 17 has on every platform, and that Java 21 or 25 has not, or not in this form.
import type { Natives } from "../../profile.ts";
import { accessControllerNatives } from "./access-controller.ts";
import { fileStreamNatives } from "./file-streams.ts";
import { invokeNatives } from "./invoke.ts";
import { langNatives } from "./lang.ts";
import { reflectionNatives } from "./reflection.ts";
import { stackWalkerNatives } from "./stack-walker.ts";
import { strictMathNatives } from "./strict-math.ts";
import { threadNatives } from "./thread.ts";
import { unsafeNatives } from "./unsafe.ts";

export const java17Natives: Natives = {
  tables: [
    accessControllerNatives,
    fileStreamNatives,
    invokeNatives,
    langNatives,
    reflectionNatives,
    stackWalkerNatives,
    strictMathNatives,
    threadNatives,
    unsafeNatives,
  ].flat(),
  lateTables: [],
};
