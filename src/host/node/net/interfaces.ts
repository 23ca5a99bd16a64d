// The machine's network interfaces. Node lists their addresses, and the system tells the rest.

import { networkInterfaces } from "node:os";
import { parseAddress } from "../../net/addresses.ts";
import { type Interface, InterfaceFlag, type Link } from "../../net/network.ts";
import { attempt } from "../../posix/errors.ts";
import { readSystemFile } from "../files.ts";

export type LinkSource = (name: string) => Link | undefined;

export function linkInSysfs(name: string): Link | undefined {
  const folder = `/sys/class/net/${name.replace(/:.*/, "")}`;
  const [index, flags, mtu] = ["ifindex", "flags", "mtu"].map((key) => Number(readSystemFile(`${folder}/${key}`)));
  return Number.isNaN(index + flags + mtu) ? undefined : { index, flags, mtu };
}

export function listInterfaces(linkOf: LinkSource): Interface[] {
  return Object.entries(attempt(networkInterfaces) ?? {}).map(([name, addresses = []], position) => {
    const kind = addresses[0].internal ? InterfaceFlag.loopback : InterfaceFlag.broadcast | InterfaceFlag.multicast;
    const { index, flags, mtu } = linkOf(name) ?? { index: position + 1, flags: InterfaceFlag.up | kind, mtu: -1 };
    const bindings = addresses.map(({ address: text, netmask, cidr }) => {
      const [address, mask] = [parseAddress(text), parseAddress(netmask)];
      const broadcasts = address.length === 4 && (flags & InterfaceFlag.broadcast) !== 0;
      const broadcast = broadcasts ? address.map((byte, i) => byte | ~mask[i]) : undefined;
      return { address, prefixLength: Number(cidr?.split("/")[1] ?? 0), broadcast };
    });
    const hardwareAddress = Uint8Array.from(addresses[0].mac.split(":"), (byte) => Number.parseInt(byte, 16));
    return { name, index, flags, mtu, hardwareAddress, bindings };
  });
}
