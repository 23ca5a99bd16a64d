// The machine's network interfaces, and the names of hosts.
import type { Endpoint } from "./addresses.ts";
import type { Pending } from "./socket.ts";

/** With Linux's numbers. */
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
  /** Where it is not the interface's index. 0 is none. */
  readonly scope?: number;
}

/** What Node does not tell of an interface. */
export interface Link {
  readonly index: number;
  readonly flags: number;
  readonly mtu: number;
}

export interface Interface extends Link {
  /** An alias is named after its parent, as in "eth0:1". */
  readonly name: string;
  readonly displayName?: string;
  readonly hardwareAddress: Uint8Array;
  readonly bindings: readonly Binding[];
}

export interface Resolver {
  /** The addresses in the resolver's order, or why there are none. */
  lookUp(name: string, allowsIpv6: boolean): Pending<Endpoint[] | string>;
  nameOf(address: Uint8Array): Pending<string | undefined>;
}

export interface Network {
  /** The resolver that answers through the event loop. */
  readonly resolver: Resolver;
  hostName(): string;
  /** On Unix, only the interfaces that are running and have an address. */
  interfaces(): Interface[];
  hasIpv6(): boolean;
  /** The first and the last of the ports that the system hands out, as far as it tells them. */
  ephemeralPorts(): number[];
}
