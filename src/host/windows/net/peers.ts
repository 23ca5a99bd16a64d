// Which process is at the other end of a TCP connection, from the system's tables.

import { type Endpoint, Family, isWildcard, sameAddress, unmapped } from "../../net/addresses.ts";
import { type Win32, win32Functions } from "../../win32/api.ts";
import { Win32Code } from "../../win32/errors.ts";
import { winsockFamily } from "../../win32/sockets.ts";

const IpHelper = win32Functions("iphlpapi", {
  GetExtendedTcpTable: ["uint", "bytes", "bytes", "bool", "uint", "int", "uint"],
});

const TCP_TABLE_OWNER_PID_ALL = 5;
const MIB_TCP_STATE_TIME_WAIT = 11;
const FIRST_ROW = 4;

/** `MIB_TCPROW_OWNER_PID` and `MIB_TCP6ROW_OWNER_PID`. */
const LAYOUTS = [
  { family: Family.ipv4, address: 4, addressEnd: 8, port: 8, state: 0, process: 20, size: 24 },
  { family: Family.ipv6, address: 0, addressEnd: 16, port: 20, state: 48, process: 52, size: 56 },
];

function rowsOf(win32: Win32, family: Family, rowSize: number): Buffer[] {
  for (const size = Uint32Array.of(FIRST_ROW); ; ) {
    const table = Buffer.alloc(size[0]);
    const error = win32.call(
      IpHelper.GetExtendedTcpTable,
      table,
      size,
      false,
      winsockFamily(family),
      TCP_TABLE_OWNER_PID_ALL,
      0,
    );
    if (error === Win32Code.insufficientBuffer) continue;
    return Array.from({ length: error === 0 ? table.readUInt32LE(0) : 0 }, (_, i) =>
      table.subarray(FIRST_ROW + i * rowSize),
    );
  }
}

/**
 * The ids of the processes that have the peer's port: none if it is on another machine, and 0 where the system does not
 * tell. The listener counts too, since a connection that has not been accepted yet may have no owner.
 */
export const ownersOf = (win32: Win32, local: Endpoint, peer: Endpoint): number[] =>
  LAYOUTS.flatMap((layout) =>
    rowsOf(win32, layout.family, layout.size)
      .filter((row) => {
        if (row.readUInt16BE(layout.port) !== peer.port || row[layout.state] === MIB_TCP_STATE_TIME_WAIT) return false;
        const bound = unmapped(row.subarray(layout.address, layout.addressEnd));
        // What stays on this machine is sent from the address that it is sent to.
        return sameAddress(isWildcard(bound) ? local.address : bound, peer.address);
      })
      .map((row) => row.readUInt32LE(layout.process)),
  );
