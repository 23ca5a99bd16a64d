// Real time, and the turns of the event loop.

export interface Timer {
  /** Cancels it, unless it has run. */
  close(): void;
}

/** No function needs the clock as its receiver. */
export interface HostClock {
  /** The milliseconds since the process started. */
  uptime(): number;
  /** From no particular moment. */
  monotonicNanoseconds(): bigint;
  epochMilliseconds(): number;
  epochMicroseconds(): number;
  /** The milliseconds since 1970 at which `uptime` was 0. */
  timeOrigin(): number;
  onNextTurn(callback: () => void): void;
  /** Settles once the event loop has had a turn. */
  nextTurn(): Promise<void>;
  startTimer(milliseconds: number, callback: () => void, keepsProcessAlive?: boolean): Timer;
}
