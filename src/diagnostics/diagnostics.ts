import { listenForSignal } from "../host/signals.ts";
import { runThread } from "../runtime/frame-manager.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { writePerfMap } from "./perf-map.ts";
import { Profiler } from "./profiler.ts";
import { threadDump } from "./thread-dump.ts";

/** Runs a VM's threads until it halts, under the tools that its options ask for, and gives its exit code. */
export async function runWithDiagnostics(vm: Runtime): Promise<number> {
  const { options, scheduler, surroundings } = vm;
  const profiler = options.cpuProfile === "" ? undefined : new Profiler(vm);
  const stopDumping = surroundings.isEmbedded ? undefined : listenForSignal("QUIT", () => vm.log(threadDump(vm)));
  try {
    return await scheduler.run(profiler === undefined ? runThread : (thread) => profiler.runThread(thread));
  } finally {
    stopDumping?.();
    profiler?.write();
    if (options.dumpPerfMap) writePerfMap(vm);
  }
}
