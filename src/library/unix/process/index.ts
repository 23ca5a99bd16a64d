import type { NativeTable } from "../../../runtime/natives.ts";
import { environmentNatives } from "./environment.ts";
import { childProcessNatives } from "./processes.ts";
import { resourceNatives } from "./resources.ts";
import { userNatives } from "./user.ts";

export const processNatives = (): NativeTable[] => [
  environmentNatives,
  ...childProcessNatives(),
  ...userNatives(),
  ...resourceNatives(),
];
