import type { NativeTable } from "../../../runtime/natives.ts";
import { bootLoaderNatives } from "./boot-loader.ts";
import { classLoaderNatives } from "./class-loader.ts";
import { moduleNatives } from "./module.ts";
import { nativeLibraryNatives } from "./native-libraries.ts";
import { objectNatives } from "./object.ts";
import { propertyNatives } from "./properties.ts";
import { referenceNatives } from "./reference.ts";
import { signalNatives } from "./signal.ts";
import { stackTraceNatives } from "./stack-traces.ts";
import { stringNatives } from "./string.ts";
import { systemNatives } from "./system.ts";
import { threadNatives } from "./thread.ts";
import { timeZoneNatives } from "./time-zone.ts";
import { vmSupportNatives } from "./vm-support.ts";

export const langNatives: readonly NativeTable[] = [
  bootLoaderNatives,
  classLoaderNatives,
  moduleNatives,
  nativeLibraryNatives,
  objectNatives,
  propertyNatives,
  referenceNatives,
  signalNatives,
  stackTraceNatives,
  stringNatives,
  systemNatives,
  threadNatives,
  timeZoneNatives,
  vmSupportNatives,
].flat();
