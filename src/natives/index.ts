import type { Method } from "../runtime/method.ts";
import type { NativeFunction } from "../runtime/natives.ts";
import { invokeNatives } from "./invoke/index.ts";
import { ioNatives } from "./io/index.ts";
import { langNatives } from "./lang/index.ts";
import { managementNatives } from "./management/index.ts";
import { netNatives } from "./net/index.ts";
import { processNatives } from "./process/index.ts";
import { reflectNatives } from "./reflect/index.ts";
import { unsafeNatives } from "./unsafe/index.ts";

const TABLES = [
  langNatives,
  reflectNatives,
  invokeNatives,
  unsafeNatives,
  ioNatives,
  netNatives,
  processNatives,
  managementNatives,
].flat();

/** Our implementation of one of the class library's native methods. */
export function findLibraryNative({ owner, name, descriptor }: Method): NativeFunction | undefined {
  const key = name + descriptor;
  return TABLES.find(({ className, functions }) => className === owner.name && key in functions)?.functions[key];
}
