// The common core: the native methods that are the same in every release and on every platform.
import { fileStreamNatives } from "../io/file-streams.ts";
import type { Natives } from "../profile.ts";
import { invokeNatives } from "./invoke/index.ts";
import { langNatives } from "./lang/index.ts";
import { managementNatives } from "./management/index.ts";
import { reflectNatives } from "./reflect/index.ts";
import { unsafeNatives } from "./unsafe/index.ts";
import { zipNatives } from "./zip/zip.ts";

export const coreNatives: Natives = {
  tables: [langNatives, reflectNatives, invokeNatives, unsafeNatives, zipNatives, fileStreamNatives].flat(),
  lateTables: [managementNatives],
};
