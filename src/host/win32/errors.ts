// The codes of `GetLastError` that natives tell apart.
import { type Win32, Win32Error } from "./api.ts";

/** Each is Windows's `ERROR_...`. */
export enum Win32Code {
  fileNotFound = 2,
  pathNotFound = 3,
  accessDenied = 5,
  invalidHandle = 6,
  notEnoughMemory = 8,
  noMoreFiles = 18,
  sharingViolation = 32,
  lockViolation = 33,
  handleEof = 38,
  badNetPath = 53,
  networkAccessDenied = 65,
  badNetName = 67,
  fileExists = 80,
  invalidParameter = 87,
  brokenPipe = 109,
  bufferOverflow = 111,
  insufficientBuffer = 122,
  modNotFound = 126,
  notLocked = 158,
  alreadyExists = 183,
  directory = 267,
  abandonedWait = 735,
  operationAborted = 995,
  ioPending = 997,
  noToken = 1008,
  networkUnreachable = 1231,
  requestAborted = 1235,
  cantAccessFile = 1920,
}

/** The system's text for a code, without its full stop. */
export const systemMessage = (win32: Win32, code: number): string | undefined =>
  win32.describe(code)?.replace(/\.?\r?\n?$/, "");

/** The result of `action`, or `undefined` if it throws a `Win32Error`. */
export function attemptWin32<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (caught) {
    if (caught instanceof Win32Error) return undefined;
    throw caught;
  }
}
