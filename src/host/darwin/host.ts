// The host on macOS. It needs no addon: where Node's modules fall short, it asks the system's commands.
import type { Network } from "../net/network.ts";
import { NodeHost } from "../node/host.ts";
import { NodeSystem } from "../node/imitation/system.ts";
import { openNetwork } from "../node/net/network.ts";
import type { System } from "../posix/system.ts";
import { darwinFiles } from "./files.ts";
import { InterfaceTable } from "./interfaces.ts";
import { FileLocks } from "./locks.ts";
import { darwinPlatform } from "./platform.ts";
import { darwinProcesses, darwinResources } from "./processes.ts";
import { observeByListing } from "./watches.ts";

export class DarwinHost extends NodeHost {
  override readonly files = darwinFiles;
  override readonly platform = darwinPlatform;
  override readonly processes = darwinProcesses;
  override readonly resources = darwinResources;

  override openSystem(): System {
    const locks = new FileLocks();
    return new NodeSystem(this, (...request) => locks.set(...request), observeByListing);
  }

  protected override openNetwork(): Network {
    const table = new InterfaceTable();
    return openNetwork((name) => table.linkOf(name));
  }
}
