// Pointers in the structures that Windows's functions take and give.

import type { Win32 } from "./api.ts";
import { Kernel32 } from "./dlls.ts";
import { textIn } from "./text.ts";

const POINTER_SIZE = 8;

/** What each structure points at, which has to live as long as the structure. */
const targets = new WeakMap<Buffer, unknown>();

/** A structure of 64-bit words. A field that is given as bytes is a pointer to them. */
export function structure(win32: Win32, ...fields: (bigint | Uint8Array)[]): Buffer {
  const words = BigInt64Array.from(fields, (field) =>
    typeof field === "bigint" ? field : BigInt(field.length && win32.addressOf(field)),
  );
  const bytes = Buffer.from(words.buffer);
  targets.set(bytes, fields);
  return bytes;
}

export const pointerIn = (bytes: Buffer, offset: number): number => Number(bytes.readBigInt64LE(offset));

export const pointerAt = (win32: Win32, address: number): number => pointerIn(win32.view(address, POINTER_SIZE), 0);

/** UTF-16 text with its terminator. */
export const wide = (text: string): Buffer => Buffer.from(`${text}\0`, "utf16le");

/** The text at an `LPCWSTR`. A null pointer has none. */
export function textAt(win32: Win32, address: number): string {
  const length = win32.call(Kernel32.lstrlenW, address);
  return length === 0 ? "" : textIn(win32.view(address, 2 * length));
}

/** The handle or address that `call` stores. */
export function stored(call: (into: BigInt64Array) => unknown): bigint {
  const into = new BigInt64Array(1);
  call(into);
  return into[0];
}
