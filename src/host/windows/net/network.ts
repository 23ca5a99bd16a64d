// The machine's network interfaces, from the IP Helper's tables.

import { hostname } from "node:os";
import { decodeEndpoint, Family } from "../../net/addresses.ts";
import { type Binding, type Interface, InterfaceFlag, type Network } from "../../net/network.ts";
import { SocketType } from "../../net/socket.ts";
import { succeeds } from "../../posix/errors.ts";
import { type Win32, win32Functions } from "../../win32/api.ts";
import { IF_OPER_STATUS_UP } from "../../win32/constants.ts";
import { pointerIn } from "../../win32/structures.ts";
import { textIn } from "../../win32/text.ts";
import { WinsockResolver } from "./resolver.ts";
import { WinsockSockets } from "./socket.ts";

const IpHelper = win32Functions("iphlpapi", {
  ConvertInterfaceLuidToNameW: ["uint", "bytes", "bytes", "handle"],
  FreeMibTable: ["void", "handle"],
  GetIfTable2: ["uint", "bytes"],
  GetUnicastIpAddressTable: ["uint", "uint", "bytes"],
});

/** `MIB_IF_ROW2`, which starts with the interface's LUID. */
enum InterfaceRow {
  index = 8,
  description = 542,
  hardwareLength = 1056,
  hardware = 1060,
  mtu = 1124,
  type = 1128,
  accessType = 1144,
  operationalStatus = 1156,
  size = 1352,
}

/** `MIB_UNICASTIPADDRESS_ROW`, which starts with the address. */
enum AddressRow {
  index = 40,
  prefixLength = 60,
  state = 64,
  size = 80,
}

const FIRST_ROW = 8;
const AF_UNSPEC = 0;
const IF_TYPE_SOFTWARE_LOOPBACK = 24;
const NET_IF_ACCESS_POINT_TO_POINT = 3;
/** This and the one after it, "preferred", are the states of an address that can be used. */
const IP_DAD_STATE_DEPRECATED = 3;
const LONGEST_NAME = 257;

function readTable(win32: Win32, rowSize: number, get: (table: Buffer) => number): Buffer[] {
  const result = Buffer.alloc(8);
  if (get(result) !== 0) return [];
  const table = pointerIn(result, 0);
  const length = win32.view(table, FIRST_ROW).readUInt32LE(0);
  const rows = Array.from({ length }, (_, i) => Buffer.from(win32.view(table + FIRST_ROW + i * rowSize, rowSize)));
  win32.call(IpHelper.FreeMibTable, table);
  return rows;
}

function bindingOf(row: Buffer): Binding {
  const { address, scope } = decodeEndpoint(row);
  const prefixLength = row[AddressRow.prefixLength];
  const hostBits = (i: number): number => 0xff >> Math.min(Math.max(prefixLength - 8 * i, 0), 8);
  const broadcast = address.length === 4 ? address.map((byte, i) => byte | hostBits(i)) : undefined;
  return { address, prefixLength, broadcast, scope };
}

/** All of them, in the order of their indices: Windows's `java` also lists those that are down or have no address. */
function listInterfaces(win32: Win32): Interface[] {
  const addresses = readTable(win32, AddressRow.size, (into) =>
    win32.call(IpHelper.GetUnicastIpAddressTable, AF_UNSPEC, into),
  ).filter((row) => row.readUInt32LE(AddressRow.state) >= IP_DAD_STATE_DEPRECATED);
  const describe = (row: Buffer): Interface => {
    const field = (at: InterfaceRow): number => row.readInt32LE(at);
    const name = Buffer.alloc(2 * LONGEST_NAME);
    win32.call(IpHelper.ConvertInterfaceLuidToNameW, row, name, LONGEST_NAME);
    const index = field(InterfaceRow.index);
    return {
      name: textIn(name),
      displayName: textIn(row.subarray(InterfaceRow.description)),
      index,
      flags:
        InterfaceFlag.multicast |
        (field(InterfaceRow.operationalStatus) === IF_OPER_STATUS_UP ? InterfaceFlag.up : 0) |
        (field(InterfaceRow.type) === IF_TYPE_SOFTWARE_LOOPBACK ? InterfaceFlag.loopback : 0) |
        (field(InterfaceRow.accessType) === NET_IF_ACCESS_POINT_TO_POINT ? InterfaceFlag.pointToPoint : 0),
      mtu: field(InterfaceRow.mtu),
      hardwareAddress: row.subarray(InterfaceRow.hardware, InterfaceRow.hardware + field(InterfaceRow.hardwareLength)),
      bindings: addresses
        .filter((address) => address.readInt32LE(AddressRow.index) === index)
        .map(bindingOf)
        .sort((a, b) => a.address.length - b.address.length),
    };
  };
  return readTable(win32, InterfaceRow.size, (into) => win32.call(IpHelper.GetIfTable2, into))
    .map(describe)
    .sort((a, b) => a.index - b.index);
}

export const openWindowsNetwork = (win32: Win32): Network => ({
  resolver: new WinsockResolver(win32, false),
  hostName: hostname,
  interfaces: () => listInterfaces(win32),
  hasIpv6: () => succeeds(() => new WinsockSockets(win32).create(Family.ipv6, SocketType.stream).retain().release()),
  ephemeralPorts: () => [],
});
