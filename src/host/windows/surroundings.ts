// A VM's surroundings on Windows, where a path may be relative to a drive or to a root, and a line ends with CR LF.
import { resolve } from "node:path";
import { NodeSurroundings } from "../node/surroundings.ts";
import type { HostPath } from "../posix/file-system.ts";
import type { Output } from "../surroundings.ts";

/** An absolute path, or the bare name of a device, which since Windows 11 is none after a folder. */
const NEEDS_NO_FOLDER = /^([a-z]:[\\/]|[\\/]{2}|(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[1-9]):?$|$)/i;

export class WindowsSurroundings extends NodeSurroundings {
  override resolve<Path extends HostPath>(path: Path): Path {
    if (!this.isEmbedded || NEEDS_NO_FOLDER.test(`${path}`)) return path;
    const resolved = resolve(this.workingFolder, `${path}`);
    return (typeof path === "string" ? resolved : Buffer.from(resolved)) as Path;
  }

  override printLine(stream: Output, line: string): void {
    super.printLine(stream, `${line.replace(/\r?\n/g, "\r\n")}\r`);
  }
}
