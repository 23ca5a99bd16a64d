// The host on Windows. It calls the system's own functions through koffi.
import { NodeHost } from "../node/host.ts";
import type { Win32 } from "../win32/api.ts";
import { Win32Calls } from "./calls.ts";

export class WindowsHost extends NodeHost {
  private readonly calls = new Win32Calls();

  override get win32(): Win32 {
    return this.calls;
  }
}
