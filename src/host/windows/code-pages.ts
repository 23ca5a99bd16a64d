// Text in the code pages that Windows keeps for bytes, for the VM's own use. The library has its own charsets.

import type { Win32 } from "../win32/api.ts";
import { Kernel32 } from "../win32/dlls.ts";

/** `CP_ACP`. */
export const SYSTEM_CODE_PAGE = 0;
/** In any code page, for one unit of UTF-16. */
const MOST_BYTES = 4;

export const consoleCodePage = (win32: Win32): number => win32.call(Kernel32.GetConsoleOutputCP);

export function encode(win32: Win32, codePage: number, text: string): Buffer {
  const into = Buffer.allocUnsafe(MOST_BYTES * text.length);
  return into.subarray(
    0,
    win32.call(Kernel32.WideCharToMultiByte, codePage, 0, text, text.length, into, into.length, 0, 0),
  );
}

export function decode(win32: Win32, codePage: number, bytes: Uint8Array): string {
  const into = Buffer.allocUnsafe(2 * bytes.length);
  const length = win32.call(Kernel32.MultiByteToWideChar, codePage, 0, bytes, bytes.length, into, bytes.length);
  return into.toString("utf16le", 0, 2 * length);
}
