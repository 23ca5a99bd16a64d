import type { NativeTable } from "../../runtime/natives.ts";

export const unsafeNatives: readonly NativeTable[] = [];
