// The network through Node. Its resolver is the system's, called on Node's other threads.

import { hostname } from "node:os";
import { type Endpoint, formatAddress } from "../../net/addresses.ts";
import type { Network } from "../../net/network.ts";
import { readSystemFile } from "../files.ts";
import { endpointOf } from "./endpoints.ts";
import { type LinkSource, linkInSysfs, listInterfaces } from "./interfaces.ts";

/** By Node's codes, in the C library's words. */
const FAILURES: Record<string, string> = {
  EAI_AGAIN: "Temporary failure in name resolution",
  EAI_FAIL: "Non-recoverable failure in name resolution",
  EAI_ADDRFAMILY: "Address family for hostname not supported",
};

const dns = (): typeof import("node:dns/promises") => require("node:dns/promises");

async function lookUp(name: string, allowsIpv6: boolean): Promise<Endpoint[] | string> {
  try {
    const found = await dns().lookup(name, { all: true, verbatim: true, family: allowsIpv6 ? 0 : 4 });
    return [...new Set(found.map(({ address }) => address))].map((address) => endpointOf(address));
  } catch (caught) {
    return FAILURES[(caught as NodeJS.ErrnoException).code ?? ""] ?? "Name or service not known";
  }
}

const nameOf = (address: Uint8Array): Promise<string | undefined> =>
  dns()
    .lookupService(formatAddress(address), 0)
    .then(
      ({ hostname }) => hostname,
      () => undefined,
    );

export const openNetwork = (linkOf: LinkSource = linkInSysfs): Network => ({
  resolver: { lookUp, nameOf },
  hostName: hostname,
  interfaces: () => listInterfaces(linkOf),
  hasIpv6: () => listInterfaces(linkOf).some(({ bindings }) => bindings.some(({ address }) => address.length === 16)),
  ephemeralPorts: () => readSystemFile("/proc/sys/net/ipv4/ip_local_port_range")?.split("\t").map(Number) ?? [],
});
