/** The process's signals, by their names without "SIG". */
export interface Signals {
  /** -1 if there is no such signal. */
  numberOf(name: string): number;
  nameOf(number: number): string | undefined;
  /** Calls `listener` from the event loop, in place of the signal's default action. The result undoes that. */
  listen(name: string, listener: () => void): () => void;
  /** Gives a signal the system's default action. */
  reset(name: string): void;
  raise(number: number): void;
}
