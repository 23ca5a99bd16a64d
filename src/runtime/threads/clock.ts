import type { HostClock } from "../../host/clock.ts";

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
  readonly start: number;
  readonly now: Clock["now"];
  readonly nanoTime: Clock["nanoTime"];
  readonly epochMilliseconds: Clock["epochMilliseconds"];
  readonly epochMicroseconds: Clock["epochMicroseconds"];

  constructor(private readonly host: HostClock) {
    this.start = host.uptime();
    this.now = host.uptime;
    this.nanoTime = host.monotonicNanoseconds;
    this.epochMilliseconds = host.epochMilliseconds;
    this.epochMicroseconds = host.epochMicroseconds;
  }

  get origin(): number {
    return this.host.timeOrigin();
  }
}
