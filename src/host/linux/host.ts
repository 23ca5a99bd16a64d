// The host on Linux, for x86-64 and arm64. It calls the C library through koffi, and does as any other host where koffi
// does not load.

import type { NativeAccess } from "../host.ts";
import type { Network } from "../net/network.ts";
import { NodeHost } from "../node/host.ts";
import { koffiObstacle } from "../node/koffi.ts";
import { openNetwork } from "../node/net/network.ts";
import { attempt } from "../posix/errors.ts";
import type { System } from "../posix/system.ts";
import type { Embedding } from "../surroundings.ts";
import type { Zlib } from "../zlib.ts";
import { LinuxDynamicLinker } from "./dynamic-linker.ts";
import { LinuxForeignMemory } from "./foreign-memory.ts";
import { linkOf } from "./interfaces.ts";
import { Kernel } from "./kernel.ts";
import { Libc } from "./libc.ts";
import { LinuxMachineCode } from "./machine-code.ts";
import { mapOver } from "./mappings.ts";
import type { Processor } from "./processor.ts";
import { SystemZlib } from "./system-zlib.ts";

const nativeAccess: NativeAccess = {
  copyLazily(into, fd, position) {
    try {
      return mapOver(new Libc(), into, fd, position, "private") !== 0;
    } catch {
      return false;
    }
  },
  openMachineCode() {
    try {
      return new LinuxMachineCode();
    } catch {
      return koffiObstacle();
    }
  },
  openForeignMemory: () => new LinuxForeignMemory(),
  openDynamicLinker: () => new LinuxDynamicLinker(),
  currentThread() {
    const libc = new Libc();
    return { handle: libc.call("uintptr_t pthread_self()"), errno: libc.call("uintptr_t __errno_location()") };
  },
};

export class LinuxHost extends NodeHost {
  override readonly native: NativeAccess | undefined;

  constructor(
    private readonly processor: Processor,
    embedding?: Embedding,
  ) {
    super(embedding);
    this.native = processor.runsGeneratedCode ? nativeAccess : undefined;
  }

  override openSystem(): System {
    return Kernel.open(this.processor, this.surroundings.isEmbedded) ?? super.openSystem();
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

  protected override openNetwork(): Network {
    let libc: Libc;
    try {
      libc = new Libc();
    } catch {
      return super.openNetwork();
    }
    return openNetwork((name) => attempt(() => linkOf(libc, name)));
  }
}
