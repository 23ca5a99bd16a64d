import type { NativeTable } from "../../runtime/natives.ts";

export const invokeNatives: readonly NativeTable[] = [];
