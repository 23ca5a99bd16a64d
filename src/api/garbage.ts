// Runs V8's collector on demand: V8 cannot know how much of a VM a small JavaScript object keeps alive.

/** Works in the middle of a synchronous loop too, which would otherwise keep every wrapper that it has seen. */
export function collectJavaScriptGarbage(): void {
  const { runInNewContext }: typeof import("node:vm") = require("node:vm");
  const { setFlagsFromString }: typeof import("node:v8") = require("node:v8");
  // V8 keeps the targets of weak references until a microtask queue has run. This context has an empty one of its own.
  const find = (): (() => void) | undefined => runInNewContext("globalThis.gc", {}, { microtaskMode: "afterEvaluate" });
  let collect = find();
  if (collect === undefined) {
    setFlagsFromString("--expose-gc");
    collect = find();
    setFlagsFromString("--no-expose-gc");
  }
  collect?.();
}
