// The machine's network interfaces. Node lists their addresses, and Linux tells the rest.
import { networkInterfaces } from "node:os";
import { attempt } from "../posix/errors.ts";
import { readSystemFile } from "../posix/file-system.ts";
import { parseAddress } from "./addresses.ts";

export enum InterfaceFlag {
  up = 0x1,
  broadcast = 0x2,
  loopback = 0x8,
  pointToPoint = 0x10,
  multicast = 0x1000,
}

export interface Binding {
  readonly address: Uint8Array;
  readonly prefixLength: number;
  readonly broadcast: Uint8Array | undefined;
}

export interface Interface {
  /** An alias is named after its parent, as in "eth0:1". */
  readonly name: string;
  readonly index: number;
  readonly flags: number;
  readonly mtu: number;
  readonly hardwareAddress: Uint8Array;
  readonly bindings: readonly Binding[];
}

/** Those that are running and have an address. */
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

export const hasIpv6 = (): boolean =>
  listInterfaces().some(({ bindings }) => bindings.some(({ address }) => address.length === 16));
