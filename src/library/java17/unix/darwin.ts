// On macOS the Linux build runs. Later releases know what they were built for, but Java 17 goes by `os.name`, and then
// asks for classes and natives that only the Darwin build has.
import { NULL } from "../../../heap/layout.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";

const COUNTERPARTS = new Map([
  ["jdk/net/MacOSXSocketOptions", "jdk/net/LinuxSocketOptions"],
  ["java/util/prefs/MacOSXPreferencesFactory", "java/util/prefs/FileSystemPreferencesFactory"],
]);

export const linuxCounterpart = (vm: Runtime, className: string): string | undefined =>
  vm.host.platform.name.startsWith("darwin") ? COUNTERPARTS.get(className) : undefined;

/** These answer as where the system's own store has no settings and no tickets. The library then reads krb5.conf. */
export const kerberosNatives = (): NativeTable[] => [
  staticNatives("sun/security/krb5/SCDynamicStoreConfig", {
    "installNotificationCallback()V": () => {},
    "getKerberosConfig()Ljava/util/List;": () => NULL,
  }),
  staticNatives("sun/security/krb5/Credentials", {
    "acquireDefaultNativeCreds([I)Lsun/security/krb5/Credentials;": () => NULL,
  }),
];
