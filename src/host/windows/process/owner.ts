import type { Win32 } from "../../win32/api.ts";
import { TOKEN_QUERY, TOKEN_USER } from "../../win32/constants.ts";
import { Advapi32, Kernel32 } from "../../win32/dlls.ts";
import { textIn } from "../../win32/text.ts";

/** A `TOKEN_USER`, which starts with the address of a SID, and room for the longest SID. */
const TOKEN_USER_SIZE = 88;
/** In characters. */
const LONGEST_NAME = 257;

/** The user that a process runs as, in the form `DOMAIN\name`. */
export function ownerOf(win32: Win32, process: number): string | undefined {
  const opened = new BigInt64Array(1);
  if (!win32.call(Advapi32.OpenProcessToken, process, TOKEN_QUERY, opened)) return undefined;
  const [token, user, ignored] = [Number(opened[0]), Buffer.alloc(TOKEN_USER_SIZE), new Uint32Array(1)];
  const hasUser = win32.call(Advapi32.GetTokenInformation, token, TOKEN_USER, user, user.length, ignored);
  win32.call(Kernel32.CloseHandle, token);
  const [name, domain] = [Buffer.alloc(2 * LONGEST_NAME), Buffer.alloc(2 * LONGEST_NAME)];
  const room = [name, Uint32Array.of(LONGEST_NAME), domain, Uint32Array.of(LONGEST_NAME), ignored] as const;
  const isKnown = hasUser && win32.call(Advapi32.LookupAccountSidW, null, Number(user.readBigInt64LE()), ...room);
  return isKnown ? `${textIn(domain)}\\${textIn(name)}` : undefined;
}
