// Host names, through the system's resolver.
import { type Endpoint, endpointOf, formatAddress } from "./addresses.ts";

export { hostname as hostName } from "node:os";

/** By Node's codes, in the C library's words. */
const FAILURES: Record<string, string> = {
  EAI_AGAIN: "Temporary failure in name resolution",
  EAI_FAIL: "Non-recoverable failure in name resolution",
  EAI_ADDRFAMILY: "Address family for hostname not supported",
};

const dns = (): typeof import("node:dns/promises") => require("node:dns/promises");

/** The addresses in the resolver's order, or why there are none. */
export async function lookUp(name: string, allowsIpv6: boolean): Promise<Endpoint[] | string> {
  try {
    const found = await dns().lookup(name, { all: true, verbatim: true, family: allowsIpv6 ? 0 : 4 });
    return [...new Set(found.map(({ address }) => address))].map((address) => endpointOf(address));
  } catch (caught) {
    return FAILURES[(caught as NodeJS.ErrnoException).code ?? ""] ?? "Name or service not known";
  }
}

export const nameOf = (address: Uint8Array): Promise<string | undefined> =>
  dns()
    .lookupService(formatAddress(address), 0)
    .then(
      ({ hostname }) => hostname,
      () => undefined,
    );
