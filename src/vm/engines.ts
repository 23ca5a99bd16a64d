import { type Archive, UnfitArchive } from "../runtime/archive.ts";
import type { Engine } from "../runtime/engine.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { NativeEngine, type SavedNativeEngine } from "../tiers/native-engine.ts";
import { ZeroEngine } from "../zero/engine.ts";

/** Chooses what runs Java. The runtime is still being built: it has its arena and heap, but no classes. */
export function createEngine(vm: Runtime, archive?: Archive): Engine {
  const saved = archive?.engine as SavedNativeEngine | undefined;
  const native = vm.options.engine === "native" ? NativeEngine.create(vm, saved) : undefined;
  if (archive !== undefined && (native === undefined) !== (saved === undefined)) {
    native?.close();
    throw new UnfitArchive();
  }
  return native ?? new ZeroEngine(vm);
}
