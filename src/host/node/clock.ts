// The clocks and timers that everything else uses. Test runners replace the globals, `node:timers` and
// `process.hrtime` with fakes, perhaps before this module is loaded. So each function is kept from here on if its source
// shows it to be Node's own, and otherwise has a dearer substitute that the runners leave alone.

import type { Performance } from "node:perf_hooks";
import type { HostClock } from "../clock.ts";

function genuine<Candidate>(candidate: Candidate, source: string): Candidate | undefined {
  const isGenuine = typeof candidate === "function" && Function.prototype.toString.call(candidate).includes(source);
  return isGenuine ? candidate : undefined;
}

/**
 * The last resort, since the first use of `performance` loads a dozen of Node's modules. Test runners replace `now` on
 * that object, and leave the one on its prototype.
 */
function performanceClock(): { origin: number; now: () => number } {
  const { performance }: { performance: Performance } = require("node:perf_hooks");
  return { origin: performance.timeOrigin, now: Object.getPrototypeOf(performance).now.bind(performance) };
}

const seconds = genuine(process.uptime, "uptime() { [native code] }");

export const uptime: () => number = seconds ? () => 1000 * seconds() : performanceClock().now;

const monotonicNanoseconds: () => bigint =
  genuine(process.hrtime?.bigint, "hrtimeBigInt") ?? (() => BigInt(Math.round(1e6 * uptime())));

export const RealDate: DateConstructor =
  genuine(Date, "Date() { [native code] }") && genuine(Date.now, "now() { [native code] }")
    ? Date
    : (require("node:vm") as typeof import("node:vm")).runInNewContext("Date");

export const epochMilliseconds: () => number = RealDate.now;

let origin: number | undefined;

function timeOrigin(): number {
  if (origin === undefined) {
    const fine = performanceClock();
    origin = fine.origin + fine.now() - uptime();
  }
  return origin;
}

/** Since 1970. The fine clock drifts, so it only places the time within the wall clock's millisecond. */
function epochMicroseconds(): number {
  const coarse = 1000 * epochMilliseconds();
  const fine = Math.floor(1000 * (timeOrigin() + uptime()));
  return Math.min(Math.max(fine, coarse), coarse + 999);
}

type Timers = Pick<HostClock, "onNextTurn" | "startTimer">;

function globalTimers(): Timers | undefined {
  const setImmediate = genuine(globalThis.setImmediate, "new Immediate(");
  const setTimeout = genuine(globalThis.setTimeout, "new Timeout(");
  if (setImmediate === undefined || setTimeout === undefined) return undefined;
  return {
    onNextTurn: setImmediate,
    startTimer(milliseconds, callback, keepsProcessAlive = true) {
      const timer = setTimeout(callback, milliseconds);
      return keepsProcessAlive ? timer : timer.unref();
    },
  };
}

/** The methods of the class of Node's `scheduler` reach the real timers, whatever has been replaced. */
function schedulerTimers(): Timers {
  const { scheduler }: typeof import("node:timers/promises") = require("node:timers/promises");
  const methods: Record<"yield" | "wait", (...args: unknown[]) => Promise<void>> = Object.getPrototypeOf(scheduler);
  return {
    onNextTurn: (callback) => void methods.yield.call(scheduler).then(callback),
    startTimer(milliseconds, callback, ref = true) {
      let abort = (): void => {};
      // All that `wait` needs of an `AbortSignal`, whose class a realm may lack.
      const signal = {
        aborted: false,
        addEventListener(_: string, listener: () => void): void {
          abort = listener;
        },
        removeEventListener(): void {},
      };
      const fire = (): void => (signal.aborted ? undefined : callback());
      methods.wait.call(scheduler, milliseconds, { ref, signal }).then(fire, fire);
      return {
        close(): void {
          signal.aborted = true;
          abort();
        },
      };
    },
  };
}

/** In place of `setImmediate` and `setTimeout`. */
export const { onNextTurn, startTimer }: Timers = globalTimers() ?? schedulerTimers();

export const nextTurn = (): Promise<void> => new Promise((resolve) => onNextTurn(resolve));

/** In place of `queueMicrotask` and `process.nextTick`. */
export const inMicrotask = (callback: () => void): void => void Promise.resolve().then(callback);

export const nodeClock: HostClock = {
  uptime,
  monotonicNanoseconds,
  epochMilliseconds,
  epochMicroseconds,
  timeOrigin,
  onNextTurn,
  nextTurn,
  startTimer,
};
