import type { NativeTable } from "../../runtime/natives.ts";

export const managementNatives = (): NativeTable[] => [];
