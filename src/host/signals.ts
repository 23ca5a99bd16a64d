// The process's signals, by their names without "SIG".
import { constants } from "node:os";

/** -1 if there is no such signal. */
export const signalNumber = (name: string): number => constants.signals[`SIG${name}` as NodeJS.Signals] ?? -1;

export const signalName = (number: number): string | undefined =>
  Object.entries(constants.signals)
    .find(([, value]) => value === number)?.[0]
    .slice("SIG".length);

/** Calls `listener` from the event loop, in place of the signal's default action. The result undoes that. */
export function listenForSignal(name: string, listener: () => void): () => void {
  process.on(`SIG${name}`, listener);
  return () => process.off(`SIG${name}`, listener);
}

export function raiseSignal(number: number): void {
  process.kill(process.pid, number);
}
