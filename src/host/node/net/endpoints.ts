// Endpoints as the text that Node's sockets take and give.
import { networkInterfaces } from "node:os";
import { type Endpoint, type Family, formatAddress, inFamily, parseAddress } from "../../net/addresses.ts";

/** Node names a scope by its interface. */
const scopes = (): [name: string, scope: number][] =>
  Object.entries(networkInterfaces()).flatMap(([name, addresses = []]) =>
    addresses.flatMap(({ scopeid }): [string, number][] => (scopeid ? [[name, scopeid]] : [])),
  );

export function hostOf({ address, scope }: Endpoint, family: Family): string {
  const zone = scope > 0 ? scopes().find(([, known]) => known === scope)?.[0] : undefined;
  return formatAddress(inFamily(address, family)) + (zone === undefined ? "" : `%${zone}`);
}

export function endpointOf(host: string, port = 0): Endpoint {
  const [, zone] = host.split("%");
  const scope = zone === undefined ? 0 : (scopes().find(([name]) => name === zone)?.[1] ?? 0);
  return { address: parseAddress(host), port, scope };
}
