// How a failed Win32 call becomes a Java exception. `reporting` hands a `Win32Error` to any `Report` as a `SystemError`
// with `java.exe`'s words, so `asIoException` and its fellows serve on Windows too.
import { type ErrorCode, SystemError, systemErrorOf } from "../../host/posix/errors.ts";
import { Win32Error } from "../../host/win32/api.ts";
import { systemMessage, Win32Code } from "../../host/win32/errors.ts";
import type { Runtime } from "../../runtime/runtime.ts";

/** For the shared code that tells failures apart. */
const POSIX_CODES: Partial<Record<number, ErrorCode>> = {
  [Win32Code.fileNotFound]: "ENOENT",
  [Win32Code.pathNotFound]: "ENOENT",
  [Win32Code.accessDenied]: "EACCES",
  [Win32Code.invalidHandle]: "EBADF",
  [Win32Code.fileExists]: "EEXIST",
  [Win32Code.brokenPipe]: "EPIPE",
};

export const messageOf = ({ host }: Runtime, code: number): string | undefined => systemMessage(host.win32, code);

export class Win32Failure extends SystemError {
  constructor(
    private readonly vm: Runtime,
    /** That of `GetLastError`. */
    readonly lastError: number,
  ) {
    super(POSIX_CODES[lastError] ?? "EIO");
  }

  override get message(): string {
    return messageOf(this.vm, this.lastError) ?? `Error ${this.lastError}`;
  }
}

export const errorOf = (vm: Runtime, caught: unknown): SystemError | undefined =>
  caught instanceof Win32Error ? new Win32Failure(vm, caught.code) : systemErrorOf(caught);
