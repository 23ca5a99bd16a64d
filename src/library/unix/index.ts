// The additions of the library's Unix build, for every release: files, sockets and children by their descriptors.

import { systemErrorOf } from "../../host/posix/errors.ts";
import type { Platform } from "../../runtime/library/profile.ts";
import type { Natives } from "../profile.ts";
import { findFile, openStream } from "./io/file-descriptors.ts";
import { ioNatives } from "./io/index.ts";
import { netNatives } from "./net/index.ts";
import { processNatives } from "./process/index.ts";
import { setWorkingFolder } from "./working-folder.ts";

export const unix: Platform = {
  nativeFolder: "lib",
  builtInLibraries: [],
  processBoundClasses: [],
  findFile,
  openStream,
  errorOf: (_, caught) => systemErrorOf(caught),
  adoptProcess: setWorkingFolder,
};

export const unixNatives: Natives = {
  tables: ioNatives,
  lateTables: [processNatives, netNatives],
};
