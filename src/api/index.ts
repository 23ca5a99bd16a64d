// The package's API. scripts/build.mjs joins the declarations of the files that are named here.
export * from "./errors.ts";
export * from "./inspection.ts";
export * from "./jvm.ts";
export type * from "./options.ts";
export { type RunResult, run } from "./run.ts";
export type * from "./types.ts";
