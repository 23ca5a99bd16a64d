// The UTF-16 text that Windows's functions write into their caller's buffer.

import { type Win32, Win32Error } from "./api.ts";
import { Kernel32 } from "./dlls.ts";

export const MAX_PATH = 260;

/** The text from `start` up to its terminator. */
export function textIn(bytes: Buffer, start = 0): string {
  let end = start;
  while (end + 1 < bytes.length && (bytes[end] | bytes[end + 1]) !== 0) end += 2;
  return bytes.toString("utf16le", start, end);
}

/** For the functions that return the length of their text, or the room that they need, or 0 on failure. Both count characters. */
export function fetchText(win32: Win32, fill: (into: Buffer, room: number) => number): string {
  for (let room = MAX_PATH; ; ) {
    const into = Buffer.allocUnsafe(2 * room);
    const length = fill(into, room);
    if (length === 0) throw new Win32Error(win32.lastError());
    if (length < room) return into.toString("utf16le", 0, 2 * length);
    room = length + 1;
  }
}

/** `System32` and the folder above it, where Windows looks for programs and DLLs before it tries PATH. */
export const systemFolders = (win32: Win32): string[] =>
  [Kernel32.GetSystemDirectoryW, Kernel32.GetWindowsDirectoryW].map((get) =>
    fetchText(win32, (into, room) => win32.call(get, into, room)),
  );
