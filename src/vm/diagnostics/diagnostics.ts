import { runThread } from "../../runtime/frames/frame-manager.ts";
import type { VmOptions } from "../../runtime/options.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import type { ZeroEngine } from "../../zero/engine.ts";
import { writePerfMap } from "./perf-map.ts";
import { Profiler } from "./profiler.ts";
import { SeededSchedule } from "./replay/seeded-schedule.ts";
import { threadDump } from "./thread-dump.ts";

const isSeeded = (options: VmOptions): boolean => options.scheduleSeed >= 0;

/** Only Zero can stop before any instruction, and what the cache folder holds would change which Java code runs. */
export const optionsForDiagnostics = (options: VmOptions): Partial<VmOptions> =>
  isSeeded(options) ? { engine: "portable", share: false } : {};

/** Runs a VM's threads under the tools that its options ask for. */
export class Diagnostics {
  private readonly schedule: SeededSchedule | undefined;

  constructor(private readonly vm: Runtime) {
    this.schedule = isSeeded(vm.options) ? new SeededSchedule(vm, vm.engine as ZeroEngine) : undefined;
  }

  /** The main thread takes these steps once the library is up. */
  *booted(thread: Thread): Steps {
    if (this.schedule !== undefined) yield* this.schedule.begin(thread);
  }

  /** Goes on until the VM is halted, and gives its exit code. */
  async run(): Promise<number> {
    const { vm, schedule } = this;
    const { options, scheduler, surroundings } = vm;
    const profiler = options.cpuProfile === "" ? undefined : new Profiler(vm);
    const { signals } = vm.host;
    const ownsSignals = !surroundings.isEmbedded && !options.reduceSignalUsage;
    const stopDumping = ownsSignals
      ? signals.listen(signals.rules.dumpsThreads, () => vm.log(threadDump(vm)))
      : undefined;
    scheduler.runThread = profiler === undefined ? runThread : (thread) => profiler.runThread(thread);
    try {
      return await (schedule?.runAll() ?? scheduler.run(this.vm.surroundings.isEmbedded));
    } finally {
      stopDumping?.();
      profiler?.write();
      if (options.dumpPerfMap) writePerfMap(vm);
    }
  }
}
