// Opens DLLs. As in `java.exe`, one that a DLL needs is found by Windows's usual search: among those that are loaded,
// beside the executable, in the system's folders, in the working folder and on PATH.

import { closeSync, openSync, readSync } from "node:fs";
import { ExclusiveLinker } from "../../node/exclusive-linker.ts";
import type { Win32 } from "../../win32/api.ts";
import { Kernel32 } from "../../win32/dlls.ts";
import { Win32Code } from "../../win32/errors.ts";

/** Where a DLL says that its PE signature is. The processor's number follows that signature. */
const SIGNATURE_POINTER = 0x3c;
const AMD64 = 0x8664;
const OTHER_PROCESSORS = new Map([
  [0x14c, "IA 32"],
  [0xaa64, "ARM 64"],
]);

export class WindowsDynamicLinker extends ExclusiveLinker {
  private runtime = 0;

  constructor(private readonly win32: Win32) {
    super();
  }

  symbol(handle: number, name: string): number {
    return this.win32.call(Kernel32.GetProcAddress, handle, Buffer.from(`${name}\0`));
  }

  openShared(name: string): number {
    return this.win32.call(Kernel32.LoadLibraryW, name);
  }

  closeShared(handle: number): void {
    this.win32.call(Kernel32.FreeLibrary, handle);
  }

  systemSymbol(name: string): number {
    this.runtime ||= this.openShared("ucrtbase.dll");
    return this.symbol(this.runtime, name);
  }

  protected describeFailure(path: string): string {
    const code = this.win32.lastError();
    if (code === Win32Code.modNotFound) return "Can't find dependent libraries";
    const processor = processorOf(path) ?? AMD64;
    if (processor === AMD64) return this.win32.describe(code)?.replace(/\.?\s*$/, "") ?? `error ${code}`;
    const name = OTHER_PROCESSORS.get(processor);
    const dll = name === undefined ? `this .dll (machine code=0x${processor.toString(16)})` : `${name}-bit .dll`;
    return `Can't load ${dll} on a AMD 64-bit platform`;
  }
}

/** Undefined if the file is too short to say. */
function processorOf(path: string): number | undefined {
  let fd: number | undefined;
  try {
    fd = openSync(path, "r");
    const bytes = Buffer.alloc(4);
    if (readSync(fd, bytes, 0, 4, SIGNATURE_POINTER) < 4) return undefined;
    return readSync(fd, bytes, 0, 2, bytes.readUInt32LE() + 4) < 2 ? undefined : bytes.readUInt16LE();
  } catch {
    return undefined;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}
