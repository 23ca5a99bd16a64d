// The C runtime's signals. Only the console sends any from outside, and Node passes those on.
import { nodeSignals } from "../../node/signals.ts";
import type { Signals } from "../../signals.ts";

const NUMBERS: ReadonlyMap<string, number> = new Map([
  ["INT", 2],
  ["ILL", 4],
  ["FPE", 8],
  ["SEGV", 11],
  ["TERM", 15],
  ["BREAK", 21],
  ["ABRT", 22],
]);

/** Node's names for Ctrl-C, Ctrl-Break, and the closing of the console's window. */
const CONSOLE_EVENTS: Readonly<Record<string, string | undefined>> = { INT: "INT", BREAK: "BREAK", TERM: "HUP" };

/** How the C runtime ends a process that raises a signal for which it has no handler. */
const UNHANDLED = 3;

export class WindowsSignals implements Signals {
  readonly rules = { reserved: ["FPE"], dumpsThreads: "BREAK", isIgnoringFinal: false };
  private readonly listeners = new Set<{ readonly name: string; readonly listener: () => void }>();

  numberOf(name: string): number {
    return NUMBERS.get(name) ?? -1;
  }

  nameOf(number: number): string | undefined {
    return [...NUMBERS.keys()].find((name) => NUMBERS.get(name) === number);
  }

  listen(name: string, listener: () => void): () => void {
    const entry = { name, listener };
    this.listeners.add(entry);
    const event = CONSOLE_EVENTS[name];
    const stop = event === undefined ? undefined : nodeSignals.listen(event, listener);
    return () => {
      this.listeners.delete(entry);
      stop?.();
    };
  }

  /** A signal without listeners has its default action already. */
  reset(): void {}

  /** `process.kill` would end the process, whatever the signal. */
  raise(number: number): void {
    const found = [...this.listeners].filter(({ name }) => NUMBERS.get(name) === number);
    if (found.length === 0) process.exit(UNHANDLED);
    for (const { listener } of found) listener();
  }
}
