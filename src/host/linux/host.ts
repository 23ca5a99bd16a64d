// The host on x86-64 Linux. It calls the C library through koffi, and does as any other host where koffi does not load.
import { NodeHost } from "../node/host.ts";
import type { System } from "../posix/system.ts";
import type { Zlib } from "../zlib.ts";
import { Kernel } from "./kernel.ts";
import { SystemZlib } from "./system-zlib.ts";

export class LinuxHost extends NodeHost {
  override openSystem(): System {
    return Kernel.open(this.surroundings.isEmbedded) ?? super.openSystem();
  }

  override openZlib(): Zlib {
    const system = SystemZlib.open();
    const node = super.openZlib();
    if (system === undefined) return node;
    return {
      createInflater: (isRaw) => system.createInflater(isRaw) ?? node.createInflater(isRaw),
      createDeflater: (level, strategy, isRaw) =>
        system.createDeflater(level, strategy, isRaw) ?? node.createDeflater(level, strategy, isRaw),
    };
  }
}
