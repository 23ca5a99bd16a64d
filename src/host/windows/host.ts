// The host on Windows. It calls the system's own functions through koffi.
import { VmError } from "../failure.ts";
import type { Network } from "../net/network.ts";
import { NodeHost } from "../node/host.ts";
import { koffiObstacle, loadKoffi } from "../node/koffi.ts";
import type { Platform } from "../platform.ts";
import type { System } from "../posix/system.ts";
import type { Embedding, Surroundings } from "../surroundings.ts";
import type { Win32 } from "../win32/api.ts";
import { Win32Calls } from "./calls.ts";
import { WindowsNativeAccess } from "./native-access.ts";
import { openWindowsNetwork } from "./net/network.ts";
import { windowsPlatform } from "./platform.ts";
import { windowsProcesses } from "./process/processes.ts";
import { windowsResources } from "./process/resources.ts";
import { WindowsSignals } from "./process/signals.ts";
import { WindowsSurroundings } from "./surroundings.ts";
import { WindowsSystem } from "./system.ts";

function openWin32(): Win32 {
  try {
    loadKoffi();
  } catch {
    const { cause, cure } = koffiObstacle();
    throw new VmError(`On Windows, Cortado calls the system through koffi, but ${cause}. ${cure}.`);
  }
  return new Win32Calls();
}

export class WindowsHost extends NodeHost {
  override readonly surroundings: Surroundings;
  override readonly platform: Platform;
  private readonly calls = openWin32();
  override readonly native = new WindowsNativeAccess(this.calls);
  override readonly processes = windowsProcesses(this.calls);
  override readonly resources = windowsResources(this.calls);
  override readonly signals = new WindowsSignals();
  private windowsNetwork: Network | undefined = undefined;

  constructor(embedding?: Embedding) {
    super(embedding);
    this.surroundings = new WindowsSurroundings(this.calls, embedding);
    this.platform = windowsPlatform(this.calls, this.surroundings.environment);
  }

  override get win32(): Win32 {
    return this.calls;
  }

  override get network(): Network {
    this.windowsNetwork ??= openWindowsNetwork(this.calls);
    return this.windowsNetwork;
  }

  override openSystem(): System {
    return new WindowsSystem(this);
  }
}
