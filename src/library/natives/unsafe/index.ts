import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { accessNatives, UNSAFE } from "./access.ts";
import { classNatives } from "./classes.ts";
import { memoryNatives } from "./memory.ts";
import { parkingNatives, SCOPED_MEMORY_ACCESS } from "./threads.ts";

export const unsafeNatives: readonly NativeTable[] = [
  staticNatives(UNSAFE, { "registerNatives()V": () => {} }),
  ...accessNatives,
  memoryNatives,
  classNatives,
  parkingNatives,
  staticNatives(SCOPED_MEMORY_ACCESS, { "registerNatives()V": () => {} }),
];
