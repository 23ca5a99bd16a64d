// What the threads and the compilers have used, as the management beans report it.
import type { Heap } from "../../heap/heap.ts";
import type { HostClock } from "../../host/clock.ts";

/** How often a thread has entered a state, and the milliseconds of the stays that have ended. */
export class Stays {
  count = 0;
  milliseconds = 0;
}

export class Usage {
  /** The milliseconds for which it has had the Node thread. */
  runTime = 0;
  allocatedBytes = 0;
}

export class ThreadUsage extends Usage {
  readonly blocked = new Stays();
  readonly waited = new Stays();
  private stays: Stays | undefined = undefined;
  private since = 0;

  constructor(private readonly clock: HostClock) {
    super();
  }

  /** Ends the current stay, and begins one of `stays`, if any. */
  enter(stays: Stays | undefined): void {
    this.settle();
    this.stays = stays;
    if (stays !== undefined) stays.count++;
  }

  /** Counts the current stay so far. */
  settle(): void {
    const now = this.clock.uptime();
    if (this.stays !== undefined) this.stays.milliseconds += now - this.since;
    this.since = now;
  }
}

/** Charges time and allocation to the thread that runs. */
export class Accounting {
  /** Of all threads, those that have ended included. */
  readonly total = new Usage();
  private time = 0;
  private allocated = 0;

  constructor(private readonly heap: Heap) {}

  /** Gives all that was used since the last call to `usage`, or to nobody. `time` is the scheduler's. */
  charge(usage: Usage | undefined, time: number): void {
    const { heap } = this;
    const allocated = heap.used + heap.statistics.freed;
    if (usage !== undefined) {
      usage.runTime += time - this.time;
      usage.allocatedBytes += allocated - this.allocated;
      this.total.runTime += time - this.time;
      this.total.allocatedBytes += allocated - this.allocated;
    }
    this.time = time;
    this.allocated = allocated;
  }
}

/** What the compilers have spent on the code that they installed. */
export class CompilerTotals {
  milliseconds = 0;
  /** Of the code that has not been reclaimed. */
  bytes = 0;
}
