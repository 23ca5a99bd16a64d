// The library's small requests to Windows.

import { win32Functions } from "../../host/win32/api.ts";
import { Kernel32 } from "../../host/win32/dlls.ts";
import { staticNatives } from "../../runtime/natives.ts";

const Bcrypt = win32Functions("bcrypt", { BCryptGenRandom: ["int", "handle", "bytes", "uint", "uint"] });

const BCRYPT_USE_SYSTEM_PREFERRED_RNG = 2;

export const systemNatives = [
  // The library only turns off the dialog for a missing disk. Node has done so too, so a snapshot need not repeat it.
  staticNatives("sun/io/Win32ErrorMode", {
    "setErrorMode(J)J": ({ vm }, mode) => BigInt(vm.host.win32.call(Kernel32.SetErrorMode, Number(mode))),
  }),
  staticNatives("sun/security/provider/NativeSeedGenerator", {
    "nativeGenerateSeed([B)Z": ({ vm }, array) => {
      const seed = vm.objects.bytes(array);
      if (seed.length === 0) return true;
      return vm.host.win32.call(Bcrypt.BCryptGenRandom, 0, seed, seed.length, BCRYPT_USE_SYSTEM_PREFERRED_RNG) === 0;
    },
  }),
];
