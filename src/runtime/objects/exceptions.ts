import { NULL, type Ref } from "../../heap/layout.ts";

/**
 * A Java exception on its way through TypeScript: either a throwable, or the class and message from which the frame
 * manager will construct one. Like any raw reference, `ref` and `cause` are good until the next `yield`.
 * It is no `Error`, since a JavaScript stack would only cost time.
 */
export class JavaException {
  constructor(
    readonly className: string,
    readonly message: string | undefined,
    readonly cause: Ref,
    readonly ref: Ref,
  ) {}
}

/** An exception of a boot class, to `throw`. A name with no slash is in `java/lang`. */
export const exception = (name: string, message?: string, cause: Ref = NULL): JavaException =>
  new JavaException(name.includes("/") ? name : `java/lang/${name}`, message, cause, NULL);

/** An existing throwable, to `throw`. */
export const thrown = (throwable: Ref): JavaException => new JavaException("", undefined, NULL, throwable);

export function nonNull(ref: Ref): Ref {
  if (ref === NULL) throw exception("NullPointerException");
  return ref;
}
