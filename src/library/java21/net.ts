// The natives of `java.net` that came or changed with Java 21.
import { instanceNatives, type NativeTable, staticNatives } from "../../runtime/natives.ts";
import { asIoException, reporting } from "../io/system-errors.ts";
import { INET_ADDRESS, lookUpAll, Preference, usesIpv6, Versions, type Wording } from "../net/inet-addresses.ts";

/** The bits of `InetAddressResolver.LookupPolicy` above those of `Versions`. */
enum Order {
  ipv4First = 1 << 2,
  ipv6First = 1 << 3,
}

const preferenceOf = (policy: number): Preference =>
  policy & Order.ipv4First ? Preference.ipv4 : policy & Order.ipv6First ? Preference.ipv6 : Preference.system;

export const java21NetTables = (wording: Wording): NativeTable[] => [
  staticNatives(INET_ADDRESS, { "isIPv4Available()Z": () => true, "isIPv6Supported()Z": usesIpv6 }),
  ...reporting(
    asIoException,
    instanceNatives("java/net/Inet6AddressImpl", {
      "lookupAllHostAddr(Ljava/lang/String;I)[Ljava/net/InetAddress;": (thread, _, host, policy) =>
        lookUpAll(thread, wording, host, policy & Versions.both, preferenceOf(policy)),
    }),
  ),
];
