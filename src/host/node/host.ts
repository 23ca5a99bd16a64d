// The host that needs only Node's own modules, and so serves wherever Node runs.
import type { Host, NativeAccess, SearchPath } from "../host.ts";
import type { Network } from "../net/network.ts";
import type { System } from "../posix/system.ts";
import type { Embedding, Surroundings } from "../surroundings.ts";
import type { Win32 } from "../win32/api.ts";
import type { Crc, Zlib } from "../zlib.ts";
import { nodeClock } from "./clock.ts";
import { nodeFiles } from "./files.ts";
import { NodeSystem } from "./imitation/system.ts";
import { openNetwork } from "./net/network.ts";
import { nodePlatform } from "./platform.ts";
import { nodeProcesses } from "./processes.ts";
import { nodeResources } from "./resources.ts";
import { NodeSearchPath } from "./search-path.ts";
import { nodeSignals } from "./signals.ts";
import { NodeSurroundings } from "./surroundings.ts";
import { Crc32 } from "./zip/crc32.ts";
import { PakoDeflater } from "./zip/pako-streams.ts";
import { createInflater } from "./zip/raw-inflater.ts";

export class NodeHost implements Host {
  readonly surroundings: Surroundings;
  readonly clock = nodeClock;
  readonly files = nodeFiles;
  readonly platform = nodePlatform;
  readonly processes = nodeProcesses;
  readonly resources = nodeResources;
  readonly signals = nodeSignals;
  readonly native: NativeAccess | undefined = undefined;
  private knownNetwork: Network | undefined = undefined;

  /** With no `embedding` the VM is the whole process. */
  constructor(embedding?: Embedding) {
    this.surroundings = new NodeSurroundings(embedding);
  }

  /** The network's code is in the deferred bundle, so it is loaded only for a program that needs it. */
  get network(): Network {
    this.knownNetwork ??= this.openNetwork();
    return this.knownNetwork;
  }

  get win32(): Win32 {
    throw new Error("the Windows build of the class library runs only on Windows");
  }

  openSystem(): System {
    return new NodeSystem(this);
  }

  openZlib(): Zlib {
    return {
      createInflater,
      createDeflater(level, strategy, isRaw) {
        const deflater = new PakoDeflater(level, strategy, isRaw);
        return deflater.isValid ? deflater : undefined;
      },
    };
  }

  openCrc32(): Crc {
    return new Crc32();
  }

  openSearchPath(path: string): SearchPath {
    return new NodeSearchPath(path, this.surroundings);
  }

  protected openNetwork(): Network {
    return openNetwork();
  }
}
