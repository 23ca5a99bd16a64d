// The index, flags and MTU of each network interface, as `ifconfig` prints them.
import { networkInterfaces } from "node:os";
import { InterfaceFlag, type Link } from "../net/network.ts";
import { outputOf } from "./commands.ts";

/** Darwin has these flags under Linux's numbers, and another number for multicast. */
const COMMON_FLAGS = InterfaceFlag.up | InterfaceFlag.broadcast | InterfaceFlag.loopback | InterfaceFlag.pointToPoint;
const IFF_MULTICAST = 0x8000;

/** As in "lo0: flags=8049<UP,LOOPBACK,RUNNING,MULTICAST> mtu 16384 index 1". */
const HEADING = /^(\S+): flags=([\da-f]+)<.* mtu (\d+).* index (\d+)/gm;

export class InterfaceTable {
  private readonly links = new Map<string, Link>();
  /** The interfaces and their addresses when `links` was filled. The command is run again once those have changed. */
  private state = "";

  linkOf(name: string): Link | undefined {
    const state = JSON.stringify(networkInterfaces());
    if (state !== this.state) this.fill();
    this.state = state;
    return this.links.get(name);
  }

  private fill(): void {
    this.links.clear();
    for (const [, name, digits, mtu, index] of outputOf("/sbin/ifconfig", "-a", "-v").matchAll(HEADING)) {
      const bits = Number.parseInt(digits, 16);
      const flags = (bits & COMMON_FLAGS) | (bits & IFF_MULTICAST ? InterfaceFlag.multicast : 0);
      this.links.set(name, { index: Number(index), flags, mtu: Number(mtu) });
    }
  }
}
