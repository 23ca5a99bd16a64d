import { epochMicroseconds, epochMilliseconds, monotonicNanoseconds, timeOrigin, uptime } from "../../host/clock.ts";

/** The time that a Java program sees and waits by. */
export interface Clock {
  /** In milliseconds, from no particular moment. */
  now(): number;
  /** `System.nanoTime`. */
  nanoTime(): bigint;
  epochMilliseconds(): number;
  epochMicroseconds(): number;
  /** What `now` was as the VM started. */
  readonly start: number;
  /** The milliseconds since 1970 at which `now` was 0. */
  readonly origin: number;
}

export class RealClock implements Clock {
  readonly start = uptime();
  readonly nanoTime = monotonicNanoseconds;
  readonly epochMicroseconds = epochMicroseconds;

  now(): number {
    return uptime();
  }

  epochMilliseconds(): number {
    return epochMilliseconds();
  }

  get origin(): number {
    return timeOrigin();
  }
}
