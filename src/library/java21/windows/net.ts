// The natives of `java.net` and `jdk.net` on Windows that came or changed with Java 21.
import { SocketOption } from "../../../host/net/socket.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { reporting } from "../../io/system-errors.ts";
import { networkInterfaceNatives } from "../../net/network-interfaces.ts";
import { socketAt } from "../../net/sockets.ts";
import { listing, unknownHost } from "../../windows/net/index.ts";
import { asOptionException, WINDOWS_OPTIONS } from "../../windows/net/sockets.ts";
import { java21NetTables } from "../net.ts";

const dontFragment = (isIpv6: boolean): SocketOption =>
  isIpv6 ? SocketOption.dontFragment6 : SocketOption.dontFragment4;

export const java21NetNatives = (): NativeTable[] => [
  ...java21NetTables(unknownHost),
  // The interfaces now have Windows's own names.
  ...networkInterfaceNatives(listing),
  ...reporting(
    asOptionException,
    staticNatives(WINDOWS_OPTIONS, {
      "getIpDontFragment0(IZ)Z": ({ vm }, fd, isIpv6) => socketAt(vm, fd).getOption(dontFragment(isIpv6)) !== 0,
      "setIpDontFragment0(IZZ)V": ({ vm }, fd, isOn, isIpv6) =>
        socketAt(vm, fd).setOption(dontFragment(isIpv6), Number(isOn)),
    }),
  ),
];
