// The natives of `java.net` and `jdk.net` on Unix that came or changed with Java 21.
import { SocketOption } from "../../../host/net/socket.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { reporting } from "../../io/system-errors.ts";
import { socketAt } from "../../net/sockets.ts";
import { unknownHost } from "../../unix/net/configuration.ts";
import { asSocketException, LINUX_OPTIONS } from "../../unix/net/sockets.ts";
import { java21NetTables } from "../net.ts";

/** Linux's values of IP_MTU_DISCOVER. */
enum MtuDiscovery {
  never = 0,
  always = 2,
}

export const java21NetNatives = (): NativeTable[] => [
  ...java21NetTables(unknownHost),
  ...reporting(
    asSocketException,
    staticNatives(LINUX_OPTIONS, {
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
