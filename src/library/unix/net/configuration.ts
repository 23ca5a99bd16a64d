// What the library asks about the machine's network settings.

import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Wording } from "../../net/inet-addresses.ts";
import { isAlias, type Listing } from "../../net/network-interfaces.ts";

export const unknownHost: Wording = (name, reason) => `${name}: ${reason}`;

/** The last interface comes first, and an interface also has the addresses of its aliases. */
export const listing: Listing = {
  all: ({ host }) => host.network.interfaces(),
  visible: (all, allowsIpv6) =>
    all
      .map((one) => ({
        ...one,
        bindings: [one, ...all.filter((other) => isAlias(other, one))]
          .flatMap(({ bindings }) => bindings.filter(({ address }) => allowsIpv6 || address.length === 4))
          .reverse(),
      }))
      .filter(({ bindings }) => bindings.length > 0)
      .reverse(),
};

/** -1 leaves the choice to the library. */
const ephemeralPort = ({ host }: Runtime, end: 0 | 1): number => host.network.ephemeralPorts()[end] ?? -1;

export const configurationNatives = (): NativeTable[] => [
  staticNatives("sun/net/PortConfig", {
    "getLower0()I": ({ vm }) => ephemeralPort(vm, 0),
    "getUpper0()I": ({ vm }) => ephemeralPort(vm, 1),
  }),
  staticNatives("sun/net/dns/ResolverConfigurationImpl", {
    "fallbackDomain0()Ljava/lang/String;": ({ vm }) =>
      vm.strings.create(vm.host.network.hostName().match(/\.(.+)/)?.[1]),
  }),
  // `java.net.useSystemProxies` reads the settings of the GNOME desktop. This is the answer where there is none.
  staticNatives("sun/net/spi/DefaultProxySelector", { "init()Z": () => false }),
  // SCTP answers as on a machine without libsctp.
  staticNatives("sun/nio/ch/sctp/SctpChannelImpl", { "initIDs()V": () => {} }),
  staticNatives("sun/nio/ch/sctp/SctpNet", {
    "init()V": () => {},
    "socket0(Z)I": () => {
      throw exception("UnsupportedOperationException", "Cortado does not support SCTP");
    },
  }),
];
