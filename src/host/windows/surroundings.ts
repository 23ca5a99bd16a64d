// A VM's surroundings on Windows, where a path may be relative to a drive or to a root, and text is in a code page.

import { basename, dirname, join, resolve } from "node:path";
import { NodeSurroundings } from "../node/surroundings.ts";
import type { HostPath } from "../posix/file-system.ts";
import type { Embedding, Output } from "../surroundings.ts";
import type { Win32 } from "../win32/api.ts";
import { LONGEST_PATH } from "../win32/constants.ts";
import { Kernel32 } from "../win32/dlls.ts";
import { consoleCodePage, encode, SYSTEM_CODE_PAGE } from "./code-pages.ts";

/** An absolute path, or the bare name of a device, which since Windows 11 is none after a folder. */
const NEEDS_NO_FOLDER = /^([a-z]:[\\/]|[\\/]{2}|(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[1-9]):?$|$)/i;

const NOT_ASCII = /\P{ASCII}/u;

export class WindowsSurroundings extends NodeSurroundings {
  constructor(
    private readonly win32: Win32,
    embedding?: Embedding,
  ) {
    super(embedding);
  }

  override resolve<Path extends HostPath>(path: Path): Path {
    if (!this.isEmbedded || NEEDS_NO_FOLDER.test(`${path}`)) return path;
    const resolved = resolve(this.workingFolder, `${path}`);
    return (typeof path === "string" ? resolved : Buffer.from(resolved)) as Path;
  }

  /** Shells read the console's code page and Node reads UTF-8, so a name beyond ASCII gives way to its short one, if any. */
  override spellPlainly(path: string): string {
    const [folder, name] = [dirname(path), basename(path)];
    if (folder === path || !NOT_ASCII.test(path)) return path;
    if (!NOT_ASCII.test(name)) return join(this.spellPlainly(folder), name);
    const into = Buffer.alloc(2 * LONGEST_PATH);
    const length = this.win32.call(Kernel32.GetShortPathNameW, path, into, LONGEST_PATH);
    return join(this.spellPlainly(folder), basename(into.toString("utf16le", 0, 2 * length)) || name);
  }

  /** An embedded VM's streams are in UTF-8. As with `java.exe`, these lines end in LF alone. */
  override encode(stream: Output, text: string): Uint8Array {
    if (this.isEmbedded || !NOT_ASCII.test(text)) return super.encode(stream, text);
    return encode(this.win32, this.isTerminal(stream) ? consoleCodePage(this.win32) : SYSTEM_CODE_PAGE, text);
  }
}
