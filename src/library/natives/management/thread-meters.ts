import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";

/** In milliseconds. */
interface CpuTime {
  user: number;
  total: number;
  /** The run time that the other two account for. */
  runTime: number;
}

/** Sharing time out visits every thread, so it is done once in this many milliseconds for each, at most. */
const GRAIN = 0.001;

const noTime = (): CpuTime => ({ user: 0, total: 0, runTime: 0 });

/** The measurements of threads that a program can switch on and off. */
export class ThreadMeters {
  measuresCpuTime = true;
  measuresAllocation = true;
  measuresContention = false;
  private readonly times = new WeakMap<Thread, CpuTime>();
  private process = noTime();

  constructor(private readonly vm: Runtime) {}

  /**
   * The system knows only the process's time. What that has grown by since the last question is shared among the
   * threads by how long each has run, and none gets more than that.
   */
  cpuTimeOf(target: Thread): CpuTime {
    const { accounting, current, threads } = this.vm.scheduler;
    this.vm.scheduler.charge(current?.usage);
    const before = this.process;
    const known = this.times.get(target);
    if (known !== undefined && accounting.total.runTime - before.runTime < threads.size * GRAIN) return known;
    this.process = { ...this.vm.host.resources.processCpuTime(), runTime: accounting.total.runTime };
    const total = this.process.total - before.total;
    const span = Math.max(total, this.process.runTime - before.runTime, Number.MIN_VALUE);
    const user = Math.min(this.process.user - before.user, total);
    for (const thread of threads) {
      const time = this.times.get(thread) ?? noTime();
      const share = (thread.usage.runTime - time.runTime) / span;
      time.user += share * user;
      time.total += share * total;
      time.runTime = thread.usage.runTime;
      this.times.set(thread, time);
    }
    return this.times.get(target) ?? noTime();
  }
}
