import type { NativeTable } from "../../../runtime/natives.ts";
import { configurationNatives } from "./configuration.ts";
import { datagramNatives } from "./datagrams.ts";
import { inetAddressNatives } from "./inet-addresses.ts";
import { networkInterfaceNatives } from "./network-interfaces.ts";
import { selectorNatives } from "./selectors.ts";
import { socketNatives } from "./sockets.ts";
import { unixSocketNatives } from "./unix-sockets.ts";

export const netNatives = (): NativeTable[] => [
  ...inetAddressNatives(),
  ...networkInterfaceNatives(),
  ...socketNatives(),
  ...unixSocketNatives(),
  ...datagramNatives(),
  ...selectorNatives(),
  ...configurationNatives(),
];
