import type { HostClock } from "../host/clock.ts";

const LIMIT_MILLISECONDS = 100;
/** A longer gap between two polls means that the system or a compiler took the time, so it counts as no more. */
const MAX_GAP_MILLISECONDS = 2;

/**
 * Puts off preempting a thread that C has called back. C may hold a mutex meanwhile, and the next Java thread to ask
 * for it would stop the one system thread for good. The limit lets a callback wait for other threads all the same.
 */
export class Grace {
  private used = 0;
  private lastPoll: number | undefined = undefined;

  constructor(private readonly clock: HostClock) {}

  /** Whether a switch is being put off, so that the thread has to poll as soon as it can. */
  get isRunning(): boolean {
    return this.lastPoll !== undefined && this.used < LIMIT_MILLISECONDS;
  }

  /** Called at each poll. It starts afresh once a poll has found the thread outside C. */
  covers(hasCFrames: boolean): boolean {
    if (hasCFrames) {
      const now = this.clock.uptime();
      this.used += Math.min(now - (this.lastPoll ?? now), MAX_GAP_MILLISECONDS);
      this.lastPoll = now;
    } else {
      this.used = 0;
      this.lastPoll = undefined;
    }
    return this.isRunning;
  }
}
