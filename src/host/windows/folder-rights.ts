// Who may change a folder, by its access control list.

import { existsSync, mkdirSync } from "node:fs";
import { dirname, toNamespacedPath } from "node:path";
import type { FolderRights } from "../node/cache.ts";
import type { Win32 } from "../win32/api.ts";
import { TOKEN_USER } from "../win32/constants.ts";
import { Advapi32, Kernel32 } from "../win32/dlls.ts";
import { isPrivateTo, privateDescriptor, sidAt } from "../win32/privacy.ts";

const CURRENT_PROCESS_TOKEN = -4;
const SID_IN_TOKEN_USER = 16;
const OWNER_AND_DACL = 5;
/** More than a list can be long. */
const ROOM = 1 << 17;

function currentUser(win32: Win32): string {
  const user = Buffer.allocUnsafe(ROOM);
  win32.check(Advapi32.GetTokenInformation, CURRENT_PROCESS_TOKEN, TOKEN_USER, user, ROOM, new Uint32Array(1));
  return sidAt(user, SID_IN_TOKEN_USER);
}

export const folderRights = (win32: Win32): FolderRights => ({
  isPrivate(path) {
    const descriptor = Buffer.allocUnsafe(ROOM);
    win32.check(
      Advapi32.GetFileSecurityW,
      toNamespacedPath(path),
      OWNER_AND_DACL,
      descriptor,
      ROOM,
      new Uint32Array(1),
    );
    return isPrivateTo(currentUser(win32), descriptor);
  },

  // A new folder would inherit its parent's rights, and below a drive's root those let every user write.
  makePrivate(path) {
    if (existsSync(path)) return;
    if (!existsSync(dirname(path))) mkdirSync(dirname(path), { recursive: true });
    const descriptor = privateDescriptor(currentUser(win32));
    // `SECURITY_ATTRIBUTES`, which starts with its own size.
    const attributes = BigUint64Array.of(24n, BigInt(win32.addressOf(descriptor)), 0n);
    win32.call(Kernel32.CreateDirectoryW, toNamespacedPath(path), attributes);
  },
});
