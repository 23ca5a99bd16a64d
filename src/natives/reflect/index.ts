import type { NativeTable } from "../../runtime/natives.ts";

export const reflectNatives: readonly NativeTable[] = [];
