// Tells files' watchers when Windows has news for them. The scheduler and a synchronous call ask the handles directly.
// Node's event loop cannot wait for a handle, so there the system's thread pool waits, and rings a `Bell`.

import type { Timer } from "../clock.ts";
import { onNextTurn, startTimer, uptime } from "../node/clock.ts";
import type { Win32 } from "../win32/api.ts";
import { WAIT_TIMEOUT } from "../win32/constants.ts";
import { Kernel32 } from "../win32/dlls.ts";
import type { Reactor, Sleeper } from "../win32/reactor.ts";
import { Bell } from "./bell.ts";

const MAXIMUM_WAIT_OBJECTS = 64;

/** The pause between two looks is this part of the time since the first, and at most so many milliseconds. */
const BACK_OFF = 1 / 8;
const LONGEST_PAUSE = 50;

interface Watch {
  readonly sleeper: Sleeper;
  readonly handle: number;
  /** The thread pool's wait, if it has been asked for one. */
  wait: number | undefined;
}

interface Look {
  isReady: () => boolean;
  since: number;
  due: number;
}

export class WindowsReactor implements Reactor {
  private readonly watches = new Map<Sleeper, Watch>();
  private readonly looks = new Map<Sleeper, Look>();
  private readonly handles = new BigInt64Array(MAXIMUM_WAIT_OBJECTS);
  private knownBell: Bell | undefined = undefined;
  private timer: Timer | undefined = undefined;
  private isTurnDue = false;
  /** When a handle was last watched anew. */
  private watchedSince = 0;

  constructor(private readonly win32: Win32) {}

  watchHandle(sleeper: Sleeper, handle: number): void {
    const known = this.watches.get(sleeper);
    if (known?.handle === handle) return;
    if (known !== undefined) this.unwatch(known);
    this.watches.set(sleeper, { sleeper, handle, wait: undefined });
    this.watchedSince = uptime();
    this.serveNextTurn();
  }

  lookAt(sleeper: Sleeper, isReady: () => boolean): void {
    const known = this.looks.get(sleeper);
    if (known !== undefined) known.isReady = isReady;
    else {
      this.looks.set(sleeper, { isReady, since: uptime(), due: 0 });
      this.serveNextTurn();
    }
  }

  hasten(): void {
    if (this.looks.size === 0) return;
    const now = uptime();
    for (const look of this.looks.values()) look.since = look.due = now;
    this.serveNextTurn();
  }

  forget(sleeper: Sleeper): void {
    const watch = this.watches.get(sleeper);
    if (watch !== undefined) this.unwatch(watch);
    this.looks.delete(sleeper);
  }

  /** A handle that cannot be waited for counts as signalled, so that its owner finds out why. */
  isSignalled(handle: number): boolean {
    return this.win32.call(Kernel32.WaitForSingleObject, handle, 0) !== WAIT_TIMEOUT;
  }

  deliver(milliseconds: number): void {
    const end = uptime() + milliseconds;
    for (;;) {
      if (milliseconds > 0) this.knownBell?.silence();
      if (this.notifyReady()) return;
      const now = uptime();
      if (now >= end) return;
      this.sleep(Math.max(Math.round(Math.min(end, this.nextLook) - now), 1));
    }
  }

  dispose(): void {
    for (const watch of this.watches.values()) this.unwatch(watch);
    this.looks.clear();
    this.timer?.close();
    this.knownBell?.dispose();
    this.knownBell = undefined;
  }

  private get bell(): Bell {
    this.knownBell ??= new Bell(this.win32, () => this.serveNextTurn());
    return this.knownBell;
  }

  private get nextLook(): number {
    let first = Number.POSITIVE_INFINITY;
    for (const { due } of this.looks.values()) first = Math.min(first, due);
    return first;
  }

  /** Tells whether there was any news. */
  private notifyReady(): boolean {
    if (this.watches.size === 0 && this.looks.size === 0) return false;
    const ready = [...this.takeSignalled(), ...this.takeSeen()];
    for (const sleeper of ready) sleeper.notify();
    return ready.length > 0;
  }

  private takeSignalled(): Sleeper[] {
    const all = [...this.watches.values()];
    const signalled: Watch[] = [];
    for (let start = 0; start < all.length; ) {
      const batch = all.slice(start, start + MAXIMUM_WAIT_OBJECTS);
      const first = this.waitForAny(batch, 0);
      if (first < batch.length) signalled.push(batch[first]);
      else if (first !== WAIT_TIMEOUT) signalled.push(...batch.filter(({ handle }) => this.isSignalled(handle)));
      start += Math.min(first + 1, batch.length);
    }
    for (const watch of signalled) this.unwatch(watch);
    return signalled.map(({ sleeper }) => sleeper);
  }

  private takeSeen(): Sleeper[] {
    const now = uptime();
    const seen: Sleeper[] = [];
    for (const [sleeper, look] of this.looks) {
      if (look.due > now) continue;
      look.due = now + pauseAfter(now - look.since);
      if (!look.isReady()) continue;
      this.looks.delete(sleeper);
      seen.push(sleeper);
    }
    return seen;
  }

  /** Returns the index of the first that is signalled, `WAIT_TIMEOUT`, or another large number for a failure. */
  private waitForAny(batch: readonly { readonly handle: number }[], milliseconds: number): number {
    for (let i = 0; i < batch.length; i++) this.handles[i] = BigInt(batch[i].handle);
    return this.win32.call(Kernel32.WaitForMultipleObjects, batch.length, this.handles, false, milliseconds);
  }

  /** Stops the JavaScript thread, until a handle is signalled at the latest. */
  private sleep(milliseconds: number): void {
    const { size } = this.watches;
    if (size === 0) this.win32.call(Kernel32.Sleep, milliseconds);
    else if (size <= MAXIMUM_WAIT_OBJECTS) this.waitForAny([...this.watches.values()], milliseconds);
    else this.waitForAny([this.bell], this.tieToBell() ? milliseconds : 1);
  }

  private unwatch({ sleeper, wait }: Watch): void {
    this.watches.delete(sleeper);
    if (wait !== undefined) this.bell.untie(wait);
  }

  /** Tells whether the thread pool has taken every handle. */
  private tieToBell(): boolean {
    let isComplete = true;
    for (const watch of this.watches.values()) {
      watch.wait ??= this.bell.tie(watch.handle);
      isComplete &&= watch.wait !== undefined;
    }
    return isComplete;
  }

  /** Most requests are served between two threads, before the event loop turns, and so never reach the thread pool. */
  private serveNextTurn(): void {
    if (this.isTurnDue) return;
    this.isTurnDue = true;
    onNextTurn(() => {
      this.isTurnDue = false;
      this.serveEventLoop();
    });
  }

  private serveEventLoop(): void {
    this.knownBell?.silence();
    this.notifyReady();
    const now = uptime();
    let pause = this.nextLook - now;
    if (this.watches.size > 0 && !(this.bell.listen() && this.tieToBell()))
      pause = Math.min(pause, pauseAfter(now - this.watchedSince));
    this.timer?.close();
    this.timer = Number.isFinite(pause)
      ? startTimer(Math.max(pause, 1), () => this.serveEventLoop(), false)
      : undefined;
  }
}

const pauseAfter = (age: number): number => Math.min(age * BACK_OFF, LONGEST_PAUSE);
