import type { NativeTable } from "../../../runtime/natives.ts";
import { inetAddressNatives, knock } from "../../net/inet-addresses.ts";
import { networkInterfaceNatives } from "../../net/network-interfaces.ts";
import { configurationNatives, listing, unknownHost } from "./configuration.ts";
import { inheritedChannelNatives } from "./inherited-channel.ts";
import { selectorNatives } from "./selectors.ts";
import { socketNatives } from "./sockets.ts";

export const netNatives = (): NativeTable[] => [
  ...inetAddressNatives(unknownHost, knock),
  ...networkInterfaceNatives(listing),
  ...socketNatives(),
  ...inheritedChannelNatives(),
  ...selectorNatives(),
  ...configurationNatives(),
];
