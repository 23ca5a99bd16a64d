// Times calls between Java and C, with the kernels' harness.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { buildLibraries } from "../test/support/libraries.mjs";
import { measureKernel } from "./kernels.mjs";
import { tool } from "./process.mjs";

const BENCH = fileURLToPath(new URL(".", import.meta.url));
/** As in Natives.java and Foreign.java. */
const CALLS_PER_ITERATION = 10_000;

export const JNI_KERNELS = ["EmptyCall", "Arguments", "FieldAccess", "CriticalArray", "NewString", "Callback"];
export const FOREIGN_KERNELS = ["Downcall", "DowncallArguments", "Structure", "Upcall", "SegmentRead", "SegmentWrite"];

/** Gives the best times of one call, in nanoseconds, for the kernels that are nested in a class of jni/. */
export const measureCalls = (holder) => async (name, java, cortado, options) => {
  const classes = path.join(options.scratch, `${holder}-classes`);
  if (!fs.existsSync(classes)) tool(BENCH, "javac", "-d", classes, "Harness.java", `jni/${holder}.java`);
  const libraries = buildLibraries([path.join(BENCH, `jni/${holder.toLowerCase()}.c`)], options.scratch);
  const paths = ["-cp", classes, `-Djava.library.path=${libraries}`];
  const best = await measureKernel(`${holder}$${name}`, java, cortado, { ...options, paths });
  return { java: (best.java * 1e6) / CALLS_PER_ITERATION, cortado: (best.cortado * 1e6) / CALLS_PER_ITERATION };
};
