/** What `java` makes of signals on this system. */
export interface SignalRules {
  /** The signals that no process can handle, and those that the VM or Node keeps. */
  readonly reserved: readonly string[];
  /** The signal that asks for a dump of the threads, unless `-Xrs` is given. */
  readonly dumpsThreads: string;
  /** Whether a signal that would run the shutdown hooks stays ignored once it is, as `nohup` needs. */
  readonly isIgnoringFinal: boolean;
}

/** The process's signals, by their names without "SIG". */
export interface Signals {
  readonly rules: SignalRules;
  /** -1 if there is no such signal. */
  numberOf(name: string): number;
  nameOf(number: number): string | undefined;
  /** Calls `listener` from the event loop, in place of the signal's default action. The result undoes that. */
  listen(name: string, listener: () => void): () => void;
  /** Gives a signal the system's default action. */
  reset(name: string): void;
  raise(number: number): void;
}
