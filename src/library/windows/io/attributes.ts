// What java.io.File asks about a path. Each function takes a path that `systemPath` has prepared.

import type { Win32 } from "../../../host/win32/api.ts";
import { INVALID_HANDLE_VALUE } from "../../../host/win32/constants.ts";
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { attemptWin32, Win32Code } from "../../../host/win32/errors.ts";
import { fetchText, textIn } from "../../../host/win32/text.ts";
import { Access, Creation, Disposition, Sharing } from "./creation.ts";

/** `FILE_ATTRIBUTE_...`. */
export enum Attribute {
  readOnly = 0x1,
  hidden = 0x2,
  directory = 0x10,
  normal = 0x80,
  reparsePoint = 0x400,
}

/** `WIN32_FIND_DATAW`. `WIN32_FILE_ATTRIBUTE_DATA` is its start, and `BY_HANDLE_FILE_INFORMATION` differs only after the times. */
enum Data {
  modified = 20,
  size = 28,
  sizeByHandle = 32,
  reparseTag = 36,
  name = 44,
  length = 592,
}

const IO_REPARSE_TAG_AF_UNIX = 0x8000_0023;

export interface Facts {
  readonly attributes: Attribute;
  readonly size: bigint;
  /** A `FILETIME`. */
  readonly modified: bigint;
}

const factsIn = (data: Buffer, size: Data): Facts => ({
  attributes: data.readUInt32LE(0),
  size: (BigInt(data.readUInt32LE(size)) << 32n) | BigInt(data.readUInt32LE(size + 4)),
  modified: data.readBigUInt64LE(Data.modified),
});

/** Opens a file or a folder, at the end of any links, while `use` runs. */
export function withHandle<Result>(
  win32: Win32,
  path: string,
  access: Access,
  use: (handle: number) => Result,
): Result {
  const { CreateFileW, CloseHandle } = Kernel32;
  const handle = win32.check(
    CreateFileW,
    path,
    access,
    Sharing.all,
    null,
    Disposition.openExisting,
    Creation.backupSemantics,
    0,
  );
  try {
    return use(handle);
  } finally {
    win32.call(CloseHandle, handle);
  }
}

/** The entry of a path in its folder. On undefined, the last error says why there is none. */
function findEntry(win32: Win32, path: string): Buffer | undefined {
  const data = Buffer.allocUnsafe(Data.length);
  const search = win32.call(Kernel32.FindFirstFileW, path, data);
  if (search === INVALID_HANDLE_VALUE) return undefined;
  win32.call(Kernel32.FindClose, search);
  return data;
}

/** The last name of a path as its folder spells it, in full. */
export function trueName(win32: Win32, path: string): string | undefined {
  const entry = findEntry(win32, path);
  return entry && textIn(entry, Data.name);
}

/** Of a link itself. A file that cannot even be asked, such as pagefile.sys, still has an entry in its folder. */
export function ownFacts(win32: Win32, path: string): Facts | undefined {
  const data = Buffer.allocUnsafe(Data.length);
  if (win32.call(Kernel32.GetFileAttributesExW, path, 0, data)) return factsIn(data, Data.size);
  const isThere = [Win32Code.sharingViolation, Win32Code.accessDenied].includes(win32.lastError());
  const entry = isThere ? findEntry(win32, path) : undefined;
  return entry && factsIn(entry, Data.size);
}

/** From the file itself, whose folder may have an older size and time while it is open. */
export const openedFacts = (win32: Win32, path: string): Facts | undefined =>
  attemptWin32(() =>
    withHandle(win32, path, Access.none, (handle) => {
      const data = Buffer.allocUnsafe(Data.length);
      win32.check(Kernel32.GetFileInformationByHandle, handle, data);
      return factsIn(data, Data.sizeByHandle);
    }),
  );

/** Of what a path leads to. A socket's file is a reparse point that leads nowhere. */
export function factsOf(win32: Win32, path: string): Facts | undefined {
  const own = ownFacts(win32, path);
  if (own === undefined || (own.attributes & Attribute.reparsePoint) === 0) return own;
  const isSocket = findEntry(win32, path)?.readUInt32LE(Data.reparseTag) === IO_REPARSE_TAG_AF_UNIX;
  return isSocket ? own : openedFacts(win32, path);
}

/** The path without links, and with the prefix of a long one. */
export const finalPath = (win32: Win32, path: string): string =>
  withHandle(win32, path, Access.readAttributes, (handle) =>
    fetchText(win32, (into, room) => win32.call(Kernel32.GetFinalPathNameByHandleW, handle, into, room, 0)),
  );

/** The names that match a pattern, or undefined on a failure. */
export function namesMatching(win32: Win32, pattern: string): string[] | undefined {
  const data = Buffer.allocUnsafe(Data.length);
  const search = win32.call(Kernel32.FindFirstFileW, pattern, data);
  // A drive's root has no entries for dots, and so may have none at all.
  if (search === INVALID_HANDLE_VALUE) return win32.lastError() === Win32Code.fileNotFound ? [] : undefined;
  const names: string[] = [];
  do names.push(textIn(data, Data.name));
  while (win32.call(Kernel32.FindNextFileW, search, data));
  const isComplete = win32.lastError() === Win32Code.noMoreFiles;
  win32.call(Kernel32.FindClose, search);
  return isComplete ? names.filter((name) => name !== "." && name !== "..") : undefined;
}
