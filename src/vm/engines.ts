import { x64On } from "../cpu/x86/x64/target.ts";
import type { Obstacle } from "../host/machine-code.ts";
import { type Archive, UnfitArchive } from "../runtime/archive.ts";
import type { Engine } from "../runtime/engine.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { NativeEngine } from "../tiers/native-engine.ts";
import { ZeroEngine } from "../zero/engine.ts";
import { createHost } from "./hosts.ts";

/** Chooses what runs Java. */
export function createEngine(vm: Runtime, archive?: Archive): Engine {
  const saved = archive?.engine;
  const native = vm.options.engine === "native" ? tryNativeEngine(vm, saved) : undefined;
  if (archive !== undefined && (native === undefined) !== (saved === undefined)) {
    native?.close();
    throw new UnfitArchive();
  }
  return native ?? new ZeroEngine(vm);
}

function tryNativeEngine(vm: Runtime, saved: unknown): NativeEngine | undefined {
  const code = vm.host.native?.openMachineCode();
  if (code === undefined) return undefined;
  const outcome = "cause" in code ? code : NativeEngine.create(vm, code, x64On(code), saved);
  if (outcome instanceof NativeEngine) return outcome;
  if (vm.options.printWarnings && vm.host.platform.setting("WARNINGS") !== "off") warnOfFallback(outcome);
  return undefined;
}

/** The obstacle is the process's, so one line serves all of its VMs. */
let hasWarned = false;

/** Writes to the process's own standard error, since nobody may ever read what the API captures of a VM's. */
function warnOfFallback({ cause, cure }: Obstacle): void {
  if (hasWarned) return;
  hasWarned = true;
  const effect = "Java runs on the portable interpreter, many times slower";
  const silence = "CORTADO_WARNINGS=off or -XX:-PrintWarnings hides this line";
  createHost().surroundings.printLine("stderr", `Cortado warning: ${effect}, because ${cause}. ${cure}. ${silence}.`);
}
