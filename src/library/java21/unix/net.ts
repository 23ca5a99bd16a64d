// The natives of `java.net` and `jdk.net` on Unix that came or changed with Java 21.
import { SocketOption } from "../../../host/net/socket.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { INET_ADDRESS, lookUpAll, Preference, usesIpv6, Versions } from "../../unix/net/inet-addresses.ts";
import { asSocketException, socketAt } from "../../unix/net/sockets.ts";

/** The bits of `InetAddressResolver.LookupPolicy` above those of `Versions`. */
enum Order {
  ipv4First = 1 << 2,
  ipv6First = 1 << 3,
}

/** Linux's values of IP_MTU_DISCOVER. */
enum MtuDiscovery {
  never = 0,
  always = 2,
}

const preferenceOf = (policy: number): Preference =>
  policy & Order.ipv4First ? Preference.ipv4 : policy & Order.ipv6First ? Preference.ipv6 : Preference.system;

export const java21NetNatives = (): NativeTable[] => [
  staticNatives(INET_ADDRESS, { "isIPv4Available()Z": () => true, "isIPv6Supported()Z": usesIpv6 }),
  ...reporting(
    asIoException,
    instanceNatives("java/net/Inet6AddressImpl", {
      "lookupAllHostAddr(Ljava/lang/String;I)[Ljava/net/InetAddress;": (thread, _, host, policy) =>
        lookUpAll(thread, host, policy & Versions.both, preferenceOf(policy)),
    }),
  ),
  ...reporting(
    asSocketException,
    staticNatives("jdk/net/LinuxSocketOptions", {
      "getIpDontFragment0(IZ)Z": ({ vm }, fd, isIpv6) =>
        socketAt(vm, fd).getOption(isIpv6 ? SocketOption.mtuDiscovery6 : SocketOption.mtuDiscovery4) ===
        MtuDiscovery.always,
      "setIpDontFragment0(IZZ)V": ({ vm }, fd, isOn, isIpv6) => {
        const value = isOn ? MtuDiscovery.always : MtuDiscovery.never;
        // An IPv6 socket sends to IPv4 addresses too.
        if (isIpv6) socketAt(vm, fd).setOption(SocketOption.mtuDiscovery6, value);
        socketAt(vm, fd).setOption(SocketOption.mtuDiscovery4, value);
      },
    }),
  ),
];
