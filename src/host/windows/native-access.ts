// The ways out of JavaScript on Windows. Both engines use its memory, and only x86-64 runs generated code.

import type { DynamicLinker } from "../dynamic-linker.ts";
import type { ForeignMemory } from "../foreign-memory.ts";
import type { NativeAccess } from "../host.ts";
import type { MachineCode, SystemThread } from "../machine-code.ts";
import type { Reservation } from "../reservation.ts";
import { type Win32, win32Functions } from "../win32/api.ts";
import { CURRENT_THREAD } from "../win32/constants.ts";
import { Ntdll } from "../win32/dlls.ts";
import { WindowsDynamicLinker } from "./code/dynamic-linker.ts";
import { WindowsMachineCode } from "./code/machine-code.ts";
import { WindowsForeignMemory } from "./memory/foreign-memory.ts";
import { WindowsReservation } from "./memory/reservation.ts";

const Ucrt = win32Functions("ucrtbase", { _errno: ["handle"] });

/** `THREAD_BASIC_INFORMATION`. */
enum BasicInformation {
  kind = 0,
  environmentBlock = 8,
  size = 48,
}
/** Where a thread's environment block has what `GetLastError` reads. */
const LAST_ERROR = 0x68;

export class WindowsNativeAccess implements NativeAccess {
  constructor(private readonly win32: Win32) {}

  openMachineCode(): MachineCode | undefined {
    return process.arch === "x64" ? new WindowsMachineCode(this.win32, this.openDynamicLinker()) : undefined;
  }

  reserve(size: number): Reservation | undefined {
    return WindowsReservation.create(this.win32, size);
  }

  openForeignMemory(): ForeignMemory {
    return new WindowsForeignMemory(this.win32);
  }

  openDynamicLinker(): DynamicLinker {
    return new WindowsDynamicLinker(this.win32);
  }

  /** A thread's handle is the address of its environment block. */
  currentThread(): SystemThread {
    const { win32 } = this;
    const information = Buffer.alloc(BasicInformation.size);
    win32.call(
      Ntdll.NtQueryInformationThread,
      CURRENT_THREAD,
      BasicInformation.kind,
      information,
      information.length,
      0,
    );
    const handle = Number(information.readBigUInt64LE(BasicInformation.environmentBlock));
    return { handle, errno: win32.call(Ucrt._errno), lastError: handle + LAST_ERROR };
  }
}
