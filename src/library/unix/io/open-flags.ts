// The class library was built with one system's numbers for the flags of `open`, which are not the host's.

import { OPEN_FLAG_NAMES, Open } from "../../../host/posix/file-system.ts";
import { staticFields } from "../../../runtime/library/members.ts";
import type { Runtime } from "../../../runtime/runtime.ts";

export const UNIX_CONSTANTS = "sun/nio/fs/UnixConstants";

const OpenFlagStatic = staticFields(UNIX_CONSTANTS, {
  O_WRONLY: "int",
  O_RDWR: "int",
  O_APPEND: "int",
  O_CREAT: "int",
  O_EXCL: "int",
  O_TRUNC: "int",
  O_SYNC: "int",
  O_DSYNC: "int",
  O_NOFOLLOW: "int",
  O_DIRECT: "int",
});

/** A service. `UNIX_CONSTANTS` must have been initialized. */
export class OpenFlags {
  private readonly values: { library: number; host: Open }[];

  constructor(vm: Runtime) {
    this.values = OPEN_FLAG_NAMES.map(([host, name]) => ({
      library: vm.objects.getStaticInt(OpenFlagStatic[name]),
      host,
    }));
  }

  forHost(flags: number): Open {
    let result = Open.readOnly;
    for (const { library, host } of this.values) {
      // O_SYNC is several bits, and O_DIRECT none in a library that cannot use it.
      if (library !== 0 && (flags & library) === library) result |= host;
    }
    return result;
  }
}
