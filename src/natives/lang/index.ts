import type { NativeTable } from "../../runtime/natives.ts";

export const langNatives: readonly NativeTable[] = [];
