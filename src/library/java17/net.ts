// The natives of `java.net` that later releases change or drop.

import { staticFields } from "../../runtime/library/members.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../runtime/natives.ts";
import { asIoException, reporting } from "../io/system-errors.ts";
import { INET_ADDRESS, lookUpAll, usesIpv6, Versions, type Wording } from "../net/inet-addresses.ts";

const InetAddressStatic = staticFields(INET_ADDRESS, { preferIPv6Address: "int" });

export const java17NetTables = (wording: Wording): NativeTable[] => [
  staticNatives("java/net/DatagramPacket", { "init()V": () => {} }),
  staticNatives("java/net/InetAddressImplFactory", { "isIPv6Supported()Z": usesIpv6 }),
  ...reporting(
    asIoException,
    instanceNatives("java/net/Inet6AddressImpl", {
      "lookupAllHostAddr(Ljava/lang/String;)[Ljava/net/InetAddress;": (thread, _, host) =>
        lookUpAll(
          thread,
          wording,
          host,
          Versions.both,
          thread.vm.objects.getStaticInt(InetAddressStatic.preferIPv6Address),
        ),
    }),
  ),
];
