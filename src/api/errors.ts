// The errors that the API throws, besides `TypeError` for values that Java cannot take.
import type { JavaValue } from "./types.ts";

/** A Java exception. Its `stack` has Java's frames above JavaScript's, and its `cause` is the throwable's. */
export class JavaError extends Error {
  /** The exception object itself. */
  declare readonly throwable: JavaValue;
  /** The Java frames and those of the causes, much as `printStackTrace` gives them. */
  declare readonly javaStack: string;

  /** @internal */
  constructor(
    /** The binary name of the throwable's class. */
    readonly className: string,
    message: string,
    throwable: object,
    javaStack: string,
    options?: { cause: unknown },
  ) {
    super(message, options);
    // Not enumerable, so that a logger which prints or copies the error does not walk into Java.
    Object.defineProperties(this, { throwable: { value: throwable }, javaStack: { value: javaStack } });
  }
}
JavaError.prototype.name = "JavaError";

/** The VM has ended: it was closed or aborted, or Java called `System.exit`. */
export class JvmClosedError extends Error {
  /** @internal */
  constructor(
    message: string,
    /** The status that Java exited with, if that is what ended it. */
    readonly exitCode?: number,
    options?: { cause: unknown },
  ) {
    super(message, options);
  }
}
JvmClosedError.prototype.name = "JvmClosedError";

/** A synchronous call waited for something that cannot happen until it returns. */
export class BlockedCallError extends Error {
  /** @internal */
  constructor(what: string) {
    super(
      `${what} is waiting for something that cannot happen during a synchronous call, which stops Node's event loop. ` +
        "Make the call through jvm.async(...) and await it.",
    );
  }
}
BlockedCallError.prototype.name = "BlockedCallError";
