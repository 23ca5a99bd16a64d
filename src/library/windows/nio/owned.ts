// What Java holds as a plain long, and `CloseHandle` does not close: searches, views of files and registry keys.
import type { Win32Function } from "../../../host/win32/api.ts";
import type { Runtime } from "../../../runtime/runtime.ts";

type Closer = Win32Function<readonly ["bool" | "int", "handle"]>;

/** A service. It closes what a VM that ends has left open. */
export class OwnedHandles {
  private readonly closers = new Map<bigint, Closer>();

  constructor(private readonly vm: Runtime) {}

  keep(handle: bigint | number, closer: Closer): bigint {
    this.closers.set(BigInt(handle), closer);
    return BigInt(handle);
  }

  /** For a handle that Java closes itself. */
  forget(handle: bigint): void {
    this.closers.delete(handle);
  }

  dispose(): void {
    for (const [handle, closer] of this.closers) this.vm.host.win32.call(closer, handle);
  }
}
