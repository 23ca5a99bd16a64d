// Where a VM starts: its runtime is restored from a snapshot or built afresh, on the host that it is given.
import { BUILD } from "../host/build.ts";
import { flagTable } from "../library/natives/management/index.ts";
import type { VmOptions } from "../runtime/options.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Steps, Thread } from "../runtime/threads/thread.ts";
import { boot } from "./boot.ts";
import { Adviser, commandRemedy } from "./choice/advice.ts";
import { Diagnostics, optionsForDiagnostics } from "./diagnostics/diagnostics.ts";
import { createHost } from "./hosts.ts";
import { profileOf } from "./libraries.ts";
import { createRuntime, MAIN_STACK_SIZE } from "./runtimes.ts";
import { type Restored, restoreRuntime } from "./snapshot/index.ts";
import { VerdictFile } from "./verdict-file.ts";

/** Whether an exit status says that a signal or an abort has ended the program. */
const isSignalled = (status: number): boolean => status > 128 && status < 160;

/** One Java virtual machine, from its first class to its exit code. */
export class Vm {
  readonly runtime: Runtime;
  private readonly restored: Restored | undefined;

  constructor(given: VmOptions, host = createHost(), remedy = commandRemedy) {
    const library = profileOf(given.javaHome);
    const exclusions = library.release.neverCompiled.map((pattern) => ({ command: "exclude", pattern }) as const);
    const options: VmOptions = {
      ...given,
      ...optionsForDiagnostics(given),
      compileCommands: [...given.compileCommands, ...exclusions],
    };
    this.restored = restoreRuntime(options, host, library);
    this.runtime = this.restored?.runtime ?? createRuntime(options, host, library);
    if (options.share && BUILD !== undefined) this.runtime.verdicts = this.runtime.service(VerdictFile);
    if (options.printWarnings)
      this.runtime.classVersions = new Adviser(remedy, (line) => host.surroundings.printLine("stderr", line));
  }

  get hasBuiltSnapshot(): boolean {
    return this.restored?.isNew === true;
  }

  /** Boots the class library on a main thread, which goes on with `main`. The result is the code that halts the VM. */
  async run(main: (thread: Thread) => Steps<number>): Promise<number> {
    const { scheduler, options, counts } = this.runtime;
    if (options.printFlags) this.runtime.log(flagTable(this.runtime));
    const start = this.restored?.resume ?? boot;
    const diagnostics = new Diagnostics(this.runtime);
    scheduler.spawn(this.runtime, options.threadStackSize || MAIN_STACK_SIZE, function* (thread) {
      if (!(yield* start(thread))) yield* scheduler.halt(thread, 1);
      yield* diagnostics.booted(thread);
      yield* scheduler.halt(thread, yield* main(thread));
    });
    try {
      const status = await diagnostics.run();
      if (status !== 0 && !isSignalled(status)) this.runtime.classVersions?.failed();
      return status;
    } finally {
      if (counts !== undefined) this.runtime.log(`${counts}`);
      this.runtime.close();
      this.restored?.close();
    }
  }
}
