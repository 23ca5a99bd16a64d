import { Kernel } from "./linux/kernel.ts";
import { NodeSystem } from "./node/system.ts";
import type { System } from "./posix/system.ts";

/** The kernel itself where it can be called, and otherwise Node's imitation. */
export const openSystem = (isEmbedded: boolean): System => Kernel.open(isEmbedded) ?? new NodeSystem();
