import type { NativeTable } from "../../runtime/natives.ts";

export const ioNatives: readonly NativeTable[] = [];
