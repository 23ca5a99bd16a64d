import type { Method } from "../../runtime/classes/method.ts";
import type { NativeFunction, NativeTable } from "../../runtime/natives.ts";
import { invokeNatives } from "./invoke/index.ts";
import { ioNatives } from "./io/index.ts";
import { langNatives } from "./lang/index.ts";
import { managementNatives } from "./management/index.ts";
import { netNatives } from "./net/index.ts";
import { processNatives } from "./process/index.ts";
import { reflectNatives } from "./reflect/index.ts";
import { unsafeNatives } from "./unsafe/index.ts";

const BOOT_TABLES = [langNatives, reflectNatives, invokeNatives, unsafeNatives, ioNatives].flat();

/** In the order of search. Tables that start-up does not need are only built when a method is not found sooner. */
const GROUPS: readonly (() => readonly NativeTable[])[] = [
  () => BOOT_TABLES,
  processNatives,
  netNatives,
  managementNatives,
];

/** Our implementation of one of the class library's native methods. */
export function findLibraryNative({ owner, name, descriptor }: Method): NativeFunction | undefined {
  const key = name + descriptor;
  for (const tables of GROUPS) {
    const table = tables().find((table) => table.className === owner.name && key in table.functions);
    if (table !== undefined) return table.functions[key];
  }
  // These only look up fields for AWT's C code. Without them, even `Rectangle` and `Color` could not initialize.
  return key === "initIDs()V" && owner.module.name === "java.desktop" ? () => {} : undefined;
}
