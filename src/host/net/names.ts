// Host names, through the system's resolver.

import { type Endpoint, endpointOf, formatAddress } from "./addresses.ts";
import type { Pending } from "./socket.ts";

export { hostname as hostName } from "node:os";

/** By Node's codes, in the C library's words. */
const FAILURES: Record<string, string> = {
  EAI_AGAIN: "Temporary failure in name resolution",
  EAI_FAIL: "Non-recoverable failure in name resolution",
  EAI_ADDRFAMILY: "Address family for hostname not supported",
};

export interface Resolver {
  /** The addresses in the resolver's order, or why there are none. */
  lookUp(name: string, allowsIpv6: boolean): Pending<Endpoint[] | string>;
  nameOf(address: Uint8Array): Pending<string | undefined>;
}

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

/** It works on Node's other threads, and answers through the event loop. */
export const nodeResolver: Resolver = { lookUp, nameOf };
