// The class library was built with one system's numbers for the flags of `open`, and the host may have others:
// Linux's O_APPEND is Darwin's O_TRUNC. Only the names are common to both.
import { SystemError } from "../../../host/posix/errors.ts";
import { constants } from "../../../host/posix/file-system.ts";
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

const NAMES = Object.keys(OpenFlagStatic) as (keyof typeof OpenFlagStatic)[];

/** A service. `UNIX_CONSTANTS` must have been initialized. */
export class OpenFlags {
  /** A host's value is `undefined` where it has no such flag. */
  private readonly values: { library: number; host: number | undefined }[];

  constructor(vm: Runtime) {
    this.values = NAMES.map((name) => ({
      library: vm.objects.getStaticInt(OpenFlagStatic[name]),
      host: constants[name],
    }));
  }

  /** Refuses a flag that the host lacks, since the program has asked for what that flag promises. */
  forHost(flags: number): number {
    let result = 0;
    for (const { library, host } of this.values) {
      // O_SYNC is several bits, and O_DIRECT none in a library that cannot use it.
      if (library === 0 || (flags & library) !== library) continue;
      if (host === undefined) throw new SystemError("ENOTSUP");
      result |= host;
    }
    return result;
  }
}
