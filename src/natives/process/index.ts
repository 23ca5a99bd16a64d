import type { NativeTable } from "../../runtime/natives.ts";

export const processNatives: readonly NativeTable[] = [];
