import type { NativeTable } from "../../../runtime/natives.ts";
import { flagNatives } from "./flags.ts";
import { memoryNatives } from "./memory.ts";
import { operatingSystemNatives } from "./operating-system.ts";
import { runtimeBeanNatives } from "./runtime.ts";
import { threadBeanNatives } from "./threads.ts";

export { flagTable } from "./flags.ts";

export const managementNatives = (): NativeTable[] =>
  [runtimeBeanNatives(), threadBeanNatives(), memoryNatives(), operatingSystemNatives(), flagNatives()].flat();
