// What the library asks about the machine's network settings.
import { hostName } from "../../../host/net/names.ts";
import { readSystemFile } from "../../../host/posix/file-system.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";

/** -1 leaves the choice to the library. */
const ephemeralPort = (end: 0 | 1): number =>
  Number(readSystemFile("/proc/sys/net/ipv4/ip_local_port_range")?.split("\t")[end] ?? -1);

export const configurationNatives = (): NativeTable[] => [
  staticNatives("sun/net/PortConfig", {
    "getLower0()I": () => ephemeralPort(0),
    "getUpper0()I": () => ephemeralPort(1),
  }),
  staticNatives("sun/net/dns/ResolverConfigurationImpl", {
    "fallbackDomain0()Ljava/lang/String;": ({ vm }) => vm.strings.create(hostName().match(/\.(.+)/)?.[1]),
  }),
  // `java.net.useSystemProxies` reads the settings of the GNOME desktop. This is the answer where there is none.
  staticNatives("sun/net/spi/DefaultProxySelector", { "init()Z": () => false }),
  // This is the answer on a machine without libsctp.
  staticNatives("sun/nio/ch/sctp/SctpChannelImpl", { "initIDs()V": () => {} }),
  staticNatives("sun/nio/ch/sctp/SctpNet", {
    "init()V": () => {},
    "socket0(Z)I": () => {
      throw exception("UnsupportedOperationException", "Cortado does not support SCTP");
    },
  }),
];
