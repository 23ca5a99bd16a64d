// The natives of `java.net` on Windows that later releases change or drop.
import type { Interface } from "../../../host/net/network.ts";
import type { NativeTable } from "../../../runtime/natives.ts";
import { networkInterfaceNatives } from "../../net/network-interfaces.ts";
import { listing, unknownHost } from "../../windows/net/index.ts";
import { java17NetTables } from "../net.ts";

/** By the kind with which Windows's own name for an interface starts, as in "ethernet_32768". */
const PREFIXES: Readonly<Record<string, string>> = {
  ethernet: "eth",
  tokenring: "tr",
  iftype15: "fddi",
  loopback: "lo",
  ppp: "ppp",
  iftype28: "sl",
  wireless: "wlan",
};

/** Java 17 makes up names like those of Unix, and numbers the interfaces of each kind in the order of their indices. */
function withUnixNames(all: readonly Interface[]): Interface[] {
  const counts = new Map<string, number>();
  return all.flatMap((one) => {
    const prefix = PREFIXES[one.name.split("_")[0].toLowerCase()] ?? "net";
    const number = counts.get(prefix) ?? 0;
    counts.set(prefix, number + 1);
    if (prefix !== "lo") return [{ ...one, name: `${prefix}${number}` }];
    return number === 0 ? [{ ...one, name: prefix }] : [];
  });
}

export const java17NetNatives = (): NativeTable[] => [
  ...java17NetTables(unknownHost),
  ...networkInterfaceNatives({ ...listing, all: (vm) => withUnixNames(listing.all(vm)) }),
];
