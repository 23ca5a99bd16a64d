// Each class of the library has its own way to report a failed system call.
import type { SystemError } from "../../host/posix/errors.ts";
import type { NativeFunction, NativeTable } from "../../runtime/natives.ts";
import { exception, type JavaException } from "../../runtime/objects/exceptions.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";

/** Gives the exception for a failed system call. */
export type Report = (error: SystemError, thread: Thread) => JavaException;

export const ioException = (message: string): JavaException => exception("java/io/IOException", message);
export const asIoException: Report = ({ message }) => ioException(message);

/** The same natives, with each failed system call in them thrown as `report` has it. */
export function reporting(report: Report, ...tables: NativeTable[]): NativeTable[] {
  return tables.map(({ className, functions }) => {
    let wrapped: NativeTable["functions"] | undefined;
    return {
      className,
      get functions() {
        wrapped ??= Object.fromEntries(Object.keys(functions).map((key) => [key, guard(report, functions[key])]));
        return wrapped;
      },
    };
  });
}

function guard(report: Report, native: NativeFunction): NativeFunction {
  return (thread, ...parameters) => {
    try {
      const result = native(thread, ...parameters);
      return typeof result === "object" ? guardSteps(report, thread, result) : result;
    } catch (caught) {
      throw translate(report, thread, caught);
    }
  };
}

export function* guardSteps<Result>(report: Report, thread: Thread, steps: Steps<Result>): Steps<Result> {
  try {
    return yield* steps;
  } catch (caught) {
    throw translate(report, thread, caught);
  }
}

/** What to throw in place of something caught. */
export function translate(report: Report, thread: Thread, caught: unknown): unknown {
  const error = thread.vm.library.platform.errorOf(thread.vm, caught);
  return error === undefined ? caught : report(error, thread);
}
