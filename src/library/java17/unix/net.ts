// The natives of `java.net` on Unix that later releases change or drop.
import type { NativeTable } from "../../../runtime/natives.ts";
import { unknownHost } from "../../unix/net/configuration.ts";
import { java17NetTables } from "../net.ts";

export const java17NetNatives = (): NativeTable[] => java17NetTables(unknownHost);
