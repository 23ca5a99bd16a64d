// Gives the API's errors the stack of the program's call, in place of the API's own frames. Those would fill V8's ten
// lines, and would keep the VM's objects for as long as the error lives.

/** The errors that are still on their way out, each with the Java frames that go above JavaScript's. */
const waiting = new WeakMap<object, string>();

export function unplaced<Failure extends Error>(error: Failure, javaFrames = ""): Failure {
  waiting.set(error, javaFrames);
  return error;
}

/** For a value or a name that Java cannot take. */
export const refusal = (message: string): TypeError => unplaced(new TypeError(message));

/** The frames of the caller of `entry`. */
export class CallSite {
  declare readonly stack: string;

  constructor(entry: CallableFunction) {
    Error.captureStackTrace(this, entry);
  }

  /** Gives an error of the API's the stack of this call site. The program's own errors stay as they are. */
  place(error: unknown): unknown {
    const javaFrames = waiting.get(error as object);
    if (javaFrames === undefined) return error;
    const failure = error as Error;
    waiting.delete(failure);
    failure.stack = `${failure.name}: ${failure.message}${javaFrames}${String(this.stack).replace(/^.*/, "")}`;
    return failure;
  }
}

/** What the public function `entry` throws for an error that it has caught. */
export const placed = (error: unknown, entry: CallableFunction): unknown =>
  waiting.has(error as object) ? new CallSite(entry).place(error) : error;
