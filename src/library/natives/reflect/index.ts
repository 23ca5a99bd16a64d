import type { NativeTable } from "../../../runtime/natives.ts";
import { arrayNatives } from "./array.ts";
import { classNatives } from "./class.ts";
import { constantPoolNatives } from "./constant-pool.ts";
import { memberAttributeNatives } from "./member-attributes.ts";
import { nestingNatives } from "./nesting.ts";
import { objectStreamClassNatives } from "./object-stream-class.ts";
import { reflectionNatives } from "./reflection.ts";

export const reflectNatives: readonly NativeTable[] = [
  ...classNatives,
  nestingNatives,
  reflectionNatives,
  arrayNatives,
  ...memberAttributeNatives,
  constantPoolNatives,
  objectStreamClassNatives,
];
