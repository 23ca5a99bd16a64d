import type { NativeTable } from "../../../runtime/natives.ts";
import { processHandleNatives } from "../../io/process-handles.ts";
import { childNatives } from "./children.ts";
import { environmentNatives } from "./environment.ts";

export const windowsProcessNatives = (): NativeTable[] => [
  environmentNatives(),
  ...childNatives(),
  ...processHandleNatives(),
];
