// The process's signals, by their names without "SIG".
import { constants } from "node:os";

/** -1 if there is no such signal. Of the old second names, `java` knows CLD and not IOT. */
export const signalNumber = (name: string): number =>
  name === "IOT" ? -1 : (constants.signals[`SIG${name === "CLD" ? "CHLD" : name}` as NodeJS.Signals] ?? -1);

export const signalName = (number: number): string | undefined =>
  Object.entries(constants.signals)
    .find(([, value]) => value === number)?.[0]
    .slice("SIG".length);

/** Calls `listener` from the event loop, in place of the signal's default action. The result undoes that. */
export function listenForSignal(name: string, listener: () => void): () => void {
  process.on(`SIG${name}`, listener);
  return () => process.off(`SIG${name}`, listener);
}

/** Gives a signal the system's default action, which is what Node leaves when the last listener goes. */
export function resetSignal(name: string): void {
  if (signalNumber(name) >= 0) listenForSignal(name, () => {})();
}

export function raiseSignal(number: number): void {
  process.kill(process.pid, number);
}
