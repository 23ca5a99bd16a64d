// What the machine has and this process uses, where Node does not tell it on Windows.

import { nodeResources } from "../../node/resources.ts";
import type { Resources } from "../../processes.ts";
import type { Win32 } from "../../win32/api.ts";
import { CURRENT_PROCESS } from "../../win32/constants.ts";
import { Kernel32 } from "../../win32/dlls.ts";

/** `MEMORYSTATUSEX`, in 64-bit words. */
enum MemoryStatus {
  length = 0,
  totalPageFile = 3,
  availablePageFile = 4,
  availableVirtual = 6,
  size = 8,
}

/** `PROCESS_MEMORY_COUNTERS`, in 64-bit words. */
enum MemoryCounters {
  workingSetSize = 2,
  pagefileUsage = 7,
  size = 9,
}

export function windowsResources(win32: Win32): Resources {
  const ofMachine = (field: MemoryStatus): number => {
    const status = new BigUint64Array(MemoryStatus.size);
    status[MemoryStatus.length] = BigInt(status.byteLength);
    win32.check(Kernel32.GlobalMemoryStatusEx, status);
    return Number(status[field]);
  };
  const ofProcess = (field: MemoryCounters): number => {
    const counters = new BigUint64Array(MemoryCounters.size);
    win32.check(Kernel32.K32GetProcessMemoryInfo, CURRENT_PROCESS, counters, counters.byteLength);
    return Number(counters[field]);
  };
  return {
    ...nodeResources,
    loadAverages: () => [],
    // As for `java.exe`, the swap space is all that can be committed, and the virtual memory what has been.
    totalSwap: () => ofMachine(MemoryStatus.totalPageFile),
    freeSwap: () => ofMachine(MemoryStatus.availablePageFile),
    virtualMemory: () => ofProcess(MemoryCounters.pagefileUsage),
    addressSpaceLeft: () => ofMachine(MemoryStatus.availableVirtual),
    residentMemory: () => ({ total: ofProcess(MemoryCounters.workingSetSize), anonymous: 0 }),
    openDescriptors: () => -1,
    maxDescriptors: () => -1,
    descriptorCeiling: () => -1,
  };
}
