import type { OpenFile } from "../posix/open-file.ts";
import type { System } from "../posix/system.ts";

/** The `System` of a host that runs the Windows build of the library. */
export interface Win32System extends System {
  /** Takes over a handle of a file, a device or a pipe. */
  fileForHandle(handle: number): OpenFile;
}
