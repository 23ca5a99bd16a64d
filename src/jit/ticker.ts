// The clock that preempts Java threads. It runs on a system thread of its own, and stops the running Java thread by
// raising its stack limit. Its code and variables lie outside the arena, so it survives a worker that is torn down.
import type { MachineCode, Page } from "../host/machine-code.ts";
import { CodeMemory } from "./code-memory.ts";

/** The ticker's page. */
export enum TickerLayout {
  /** Pointer to the block of the thread that is in generated code, or 0. */
  running = 0,
  /** Not 0 while the ticker may be using a pointer that it has read from `running`. */
  isBusy = 8,
  /** How many ticks in a row have found no thread running. The ticker sleeps on this word. */
  missed = 12,
  isStopped = 16,
  /** The target's own data. */
  data = 32,
  /** The thread's function, which takes the address of the page. */
  code = 1024,
}

/** Writes the ticker's code in its page, and returns the offset of a C function that wakes the ticker. */
export type TickerWriter = (page: CodeMemory) => number;

export const PERIOD_NANOSECONDS = 1_000_000;
/** After this many missed ticks the ticker sleeps until Java runs again. */
export const IDLE_TICKS = 50;
/** A thread that is always in the runtime when the ticks come is stopped after this many. */
const OVERDUE_TICKS = 4;

export class Ticker {
  private readonly words: Int32Array;
  private readonly wakeAddress: number;
  private handle: bigint | undefined = undefined;

  constructor(
    private readonly host: MachineCode,
    private readonly page: Page,
    write: TickerWriter,
  ) {
    this.words = new Int32Array(page.bytes.buffer);
    this.wakeAddress = page.address + write(new CodeMemory(page.bytes));
  }

  /** Where generated code announces the running thread. */
  get runningAddress(): number {
    return this.page.address + TickerLayout.running;
  }

  /** Starts the ticker's system thread, and tells whether the system allowed one. */
  start(): boolean {
    this.handle = this.host.startThread(this.page.address + TickerLayout.code, this.page.address);
    return this.handle !== undefined;
  }

  /** Whether the next thread to run should poll at once. */
  takeOverdue(): boolean {
    if (this.words[TickerLayout.missed / 4] < OVERDUE_TICKS) return false;
    if (Atomics.exchange(this.words, TickerLayout.missed / 4, 0) >= IDLE_TICKS) this.wake();
    return true;
  }

  /** Waits until the ticker is using no thread's block, so that the block of a thread that has ended can be freed. */
  settle(): void {
    while (Atomics.or(this.words, TickerLayout.isBusy / 4, 0) !== 0);
  }

  close(): void {
    if (this.handle !== undefined) {
      Atomics.store(this.words, TickerLayout.isStopped / 4, 1);
      Atomics.store(this.words, TickerLayout.missed / 4, -1);
      this.wake();
      this.host.joinThread(this.handle);
    }
    this.host.freePage(this.page);
  }

  private wake(): void {
    this.host.functionAt(this.wakeAddress)(0);
  }
}
