// What Kerberos asks of Windows.

import { NULL } from "../../heap/layout.ts";
import { Kernel32 } from "../../host/win32/dlls.ts";
import { attemptWin32 } from "../../host/win32/errors.ts";
import { fetchText } from "../../host/win32/text.ts";
import { staticNatives } from "../../runtime/natives.ts";

export const kerberosNatives = [
  staticNatives("sun/security/krb5/Config", {
    // These are the places of krb5.ini.
    "getWindowsDirectory(Z)Ljava/lang/String;": ({ vm }, isShared) => {
      const { win32 } = vm.host;
      const target = isShared ? Kernel32.GetSystemWindowsDirectoryW : Kernel32.GetWindowsDirectoryW;
      return vm.strings.create(attemptWin32(() => fetchText(win32, (into, room) => win32.call(target, into, room))));
    },
  }),
  staticNatives("sun/security/krb5/Credentials", {
    // The ticket of Windows's own logon is not read. The library goes on to its cache files, keytabs and passwords.
    "acquireDefaultNativeCreds([I)Lsun/security/krb5/Credentials;": () => NULL,
  }),
];
