// The codes of `GetLastError` that natives tell apart.
import { Win32Error } from "./api.ts";

/** Each is Windows's `ERROR_...`. */
export enum Win32Code {
  fileNotFound = 2,
  pathNotFound = 3,
  accessDenied = 5,
  invalidHandle = 6,
  noMoreFiles = 18,
  sharingViolation = 32,
  handleEof = 38,
  badNetPath = 53,
  networkAccessDenied = 65,
  badNetName = 67,
  fileExists = 80,
  brokenPipe = 109,
  alreadyExists = 183,
  directory = 267,
  networkUnreachable = 1231,
  cantAccessFile = 1920,
}

/** The result of `action`, or `undefined` if it throws a `Win32Error`. */
export function attemptWin32<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (caught) {
    if (caught instanceof Win32Error) return undefined;
    throw caught;
  }
}
