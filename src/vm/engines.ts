import type { Engine } from "../runtime/engine.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { NativeEngine } from "../tiers/native-engine.ts";
import { ZeroEngine } from "../zero/engine.ts";

/** Chooses what runs Java. The runtime is still being built: it has its arena and heap, but no classes. */
export function createEngine(vm: Runtime): Engine {
  return (vm.options.engine === "native" ? NativeEngine.create(vm) : undefined) ?? new ZeroEngine(vm);
}
