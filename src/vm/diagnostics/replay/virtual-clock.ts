import { RealDate } from "../../../host/node/clock.ts";
import type { Clock } from "../../../runtime/threads/clock.ts";

/** A clock that only its owner moves. */
export class VirtualClock implements Clock {
  readonly start = 0;
  readonly origin = RealDate.UTC(2025, 0, 1);
  milliseconds = 0;

  /** The library seeds `Random` and the order of `Set.of` from `nanoTime`, so they follow `firstNanoTime`. */
  constructor(private readonly firstNanoTime: bigint) {}

  now(): number {
    return this.milliseconds;
  }

  nanoTime(): bigint {
    return this.firstNanoTime + BigInt(Math.round(1e6 * this.milliseconds));
  }

  epochMilliseconds(): number {
    return this.origin + Math.floor(this.milliseconds);
  }

  epochMicroseconds(): number {
    return 1000 * this.origin + Math.floor(1000 * this.milliseconds);
  }
}
