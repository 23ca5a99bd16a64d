// Any process, by a handle.

import { Child } from "../posix/children.ts";
import { type Counterpart, Poll } from "../posix/open-file.ts";
import type { Win32 } from "./api.ts";
import { Kernel32 } from "./dlls.ts";

/** In place of an exit code. A process can also exit with it. */
export const STILL_ACTIVE = 259;
/** The exit code of a process that Java destroys. */
export const DESTROYED = 1;

export enum ProcessAccess {
  terminate = 0x1,
  queryLimitedInformation = 0x1000,
  synchronize = 0x100000,
}

export function exitCodeOf(win32: Win32, handle: number): number {
  const code = new Int32Array(1);
  win32.check(Kernel32.GetExitCodeProcess, handle, code);
  return code[0];
}

/** A process, which need not be our child. It owns its handle. */
export class ProcessFile extends Child {
  constructor(
    private readonly win32: Win32,
    readonly handle: number,
  ) {
    super(win32.call(Kernel32.GetProcessId, handle));
  }

  /** Undefined if there is no such process, or it is closed to us. */
  static open(win32: Win32, pid: number): ProcessFile | undefined {
    const access = ProcessAccess.synchronize | ProcessAccess.queryLimitedInformation;
    const handle = win32.call(Kernel32.OpenProcess, access, false, pid);
    return handle === 0 ? undefined : new ProcessFile(win32, handle);
  }

  override get counterpart(): Counterpart {
    return "another process";
  }

  get exitCode(): number | undefined {
    return this.isOpen && this.win32.reactor.isSignalled(this.handle) ? exitCodeOf(this.win32, this.handle) : undefined;
  }

  poll(): Poll {
    if (this.win32.reactor.isSignalled(this.handle)) return Poll.in;
    this.win32.reactor.watchHandle(this, this.handle);
    return Poll.none;
  }

  protected override close(): void {
    this.win32.reactor.forget(this);
    this.win32.call(Kernel32.CloseHandle, this.handle);
  }
}
