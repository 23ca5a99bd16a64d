import type { JniVersion } from "../../runtime/native-interface.ts";
import { type Define, type JniFunction, type Shared, tableOrder } from "../function-table.ts";
import { defineArrays } from "./arrays.ts";
import { defineCalls } from "./calls.ts";
import { defineClasses } from "./classes.ts";
import { defineExceptions } from "./exceptions.ts";
import { defineFields } from "./fields.ts";
import { defineObjects } from "./objects.ts";
import { defineStrings } from "./strings.ts";

/** Every JNI function, in the order of the `JNIEnv` table. */
export function buildFunctions(shared: Shared, version: JniVersion): JniFunction[] {
  const byName = new Map<string, JniFunction>();
  const define: Define = (name, returns, body, fastPath) => void byName.set(name, { returns, body, fastPath });
  for (const group of [defineClasses, defineObjects, defineCalls, defineFields]) group(define, shared);
  for (const group of [defineExceptions, defineStrings, defineArrays]) group(define);
  return tableOrder(version).map((name) => {
    const found = byName.get(name);
    if (found === undefined) throw new Error(`JNI lacks ${name}`);
    return found;
  });
}
