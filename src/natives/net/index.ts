import type { NativeTable } from "../../runtime/natives.ts";

export const netNatives: readonly NativeTable[] = [];
