// The machine's network interfaces. Node lists their addresses, and Linux tells the rest.

import { networkInterfaces } from "node:os";
import { parseAddress } from "../../net/addresses.ts";
import { type Interface, InterfaceFlag } from "../../net/network.ts";
import { attempt } from "../../posix/errors.ts";
import { readSystemFile } from "../files.ts";

export function listInterfaces(): Interface[] {
  return Object.entries(attempt(networkInterfaces) ?? {}).map(([name, addresses = []], position) => {
    const property = (key: string, otherwise: number): number =>
      Number(readSystemFile(`/sys/class/net/${name.replace(/:.*/, "")}/${key}`) ?? otherwise);
    const kind = addresses[0].internal ? InterfaceFlag.loopback : InterfaceFlag.broadcast | InterfaceFlag.multicast;
    const flags = property("flags", InterfaceFlag.up | kind);
    const bindings = addresses.map(({ address: text, netmask, cidr }) => {
      const [address, mask] = [parseAddress(text), parseAddress(netmask)];
      const broadcasts = address.length === 4 && (flags & InterfaceFlag.broadcast) !== 0;
      const broadcast = broadcasts ? address.map((byte, i) => byte | ~mask[i]) : undefined;
      return { address, prefixLength: Number(cidr?.split("/")[1] ?? 0), broadcast };
    });
    const hardwareAddress = Uint8Array.from(addresses[0].mac.split(":"), (byte) => Number.parseInt(byte, 16));
    return {
      name,
      index: property("ifindex", position + 1),
      flags,
      mtu: property("mtu", -1),
      hardwareAddress,
      bindings,
    };
  });
}

export const interfaceName = (wanted: number): string =>
  listInterfaces().find(({ index }) => index === wanted)?.name ?? "";
