// From the paths of java.io to those that Windows's functions take.
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { attemptWin32 } from "../../../host/win32/errors.ts";
import { fetchText } from "../../../host/win32/text.ts";
import type { Runtime } from "../../../runtime/runtime.ts";

/** `CreateDirectory` leaves room for a short name within `MAX_PATH`. */
const LONGEST_PLAIN_PATH = 247;

/** The absolute path with no `.` or `..`, and with no dots or spaces at its end. It asks no disk. */
export function fullPath(vm: Runtime, path: string): string {
  const { win32 } = vm.host;
  const resolved = vm.surroundings.resolve(path);
  return fetchText(win32, (into, room) => win32.call(Kernel32.GetFullPathNameW, resolved, room, into, null));
}

/** A path that is too long for Windows as it stands gets the prefix which lifts the limit. */
export function systemPath(vm: Runtime, path: string): string {
  const isShort = path.length <= LONGEST_PLAIN_PATH;
  if (path === "" || path.startsWith("\\\\?\\") || (isShort && /^(.:|\\)\\/.test(path))) return path;
  const full = attemptWin32(() => fullPath(vm, path)) ?? path;
  if (isShort && full.length <= LONGEST_PLAIN_PATH) return vm.surroundings.resolve(path);
  return full.startsWith("\\\\") ? `\\\\?\\UNC${full.slice(1)}` : `\\\\?\\${full}`;
}

/** Undoes the prefix of a long path. */
export const withoutPrefix = (path: string): string =>
  path.replace(/^\\\\\?\\(UNC\\)?/, (_, share) => (share ? "\\\\" : ""));

/** Whether Windows takes a path for one of DOS's devices, such as NUL. */
export const isReservedName = (vm: Runtime, path: string): boolean =>
  /con|prn|aux|nul|com|lpt/i.test(path) &&
  /^\\\\\.\\(con|prn|aux|nul|(com|lpt)[1-9])$/i.test(attemptWin32(() => fullPath(vm, path)) ?? "");
