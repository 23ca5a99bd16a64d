import type { NativeTable } from "../../../runtime/natives.ts";
import { inetAddressNatives, type Wording } from "../../net/inet-addresses.ts";
import type { Listing } from "../../net/network-interfaces.ts";
import { asynchronousNatives } from "./asynchronous.ts";
import { nameServerNatives } from "./name-servers.ts";
import { ntlmNatives } from "./ntlm.ts";
import { ping } from "./ping.ts";
import { proxyNatives } from "./proxies.ts";
import { selectorNatives } from "./selectors.ts";
import { socketNatives } from "./sockets.ts";

export const unknownHost: Wording = (name, reason) => `${reason} (${name})`;

export const listing: Listing = {
  all: ({ host }) => host.network.interfaces(),
  visible: (all, allowsIpv6) =>
    all.map((one) => ({ ...one, bindings: one.bindings.filter(({ address }) => allowsIpv6 || address.length === 4) })),
};

/** Those of `NetworkInterface` come with each release. */
export const netNatives = (): NativeTable[] => [
  ...inetAddressNatives(unknownHost, ping),
  ...socketNatives(),
  ...selectorNatives(),
  ...asynchronousNatives(),
  ...nameServerNatives(),
  ...proxyNatives(),
  ...ntlmNatives(),
];
