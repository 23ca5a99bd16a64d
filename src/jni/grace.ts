import type { HostClock } from "../host/clock.ts";

const LIMIT_MILLISECONDS = 100;
/** A gap between two polls counts for at most this much: a longer one was the system's or a compiler's time. */
const MAX_GAP_MILLISECONDS = 2;

/**
 * Puts off preempting a thread that C has called back. C may hold a mutex meanwhile, and the next Java thread to ask
 * for that mutex would stop the one system thread for good. The grace is limited, so that a callback can still wait for
 * other threads.
 */
export class Grace {
  private used = 0;
  private lastPoll: number | undefined = undefined;

  constructor(private readonly clock: HostClock) {}

  /** Called at each poll: tells whether the thread keeps its turn. A poll outside C renews the grace. */
  covers(hasCFrames: boolean): boolean {
    if (hasCFrames) {
      const now = this.clock.uptime();
      this.used += Math.min(now - (this.lastPoll ?? now), MAX_GAP_MILLISECONDS);
      this.lastPoll = now;
    } else {
      this.used = 0;
      this.lastPoll = undefined;
    }
    return hasCFrames && this.used < LIMIT_MILLISECONDS;
  }
}
