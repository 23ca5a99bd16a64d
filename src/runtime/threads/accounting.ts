// The time and the memory that threads have used, as the management beans report them.
import type { Heap } from "../../heap/heap.ts";
import type { HostClock } from "../../host/clock.ts";

/** How often a thread has entered a state, and the milliseconds of the stays that have ended. */
export class Stays {
  count = 0;
  milliseconds = 0;
}

export class Usage {
  /** The milliseconds for which the thread has had the Node thread. */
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
  /** The usage of all threads, including those that have ended. */
  readonly total = new Usage();
  private time = 0;
  private allocated = 0;

  constructor(private readonly heap: Heap) {}

  /** Adds to `usage`, if any, all that was used since the last charge. `time` is on the scheduler's clock. */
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
