import type { NativeTable } from "../../runtime/natives.ts";
import { environmentNatives } from "./environment.ts";

export const processNatives: readonly NativeTable[] = [environmentNatives];
