// Winsock's numbers for errors and options. The host translates to them, and the library's Windows build speaks them.
import { type Endpoint, encodeEndpoint, Family, SocketAddress } from "../net/addresses.ts";
import { SocketOption } from "../net/socket.ts";
import { type ErrorCode, SystemError } from "../posix/errors.ts";

export enum Wsa {
  EINTR = 10004,
  EACCES = 10013,
  EFAULT = 10014,
  EINVAL = 10022,
  EMFILE = 10024,
  EWOULDBLOCK = 10035,
  EINPROGRESS = 10036,
  EALREADY = 10037,
  ENOTSOCK = 10038,
  EDESTADDRREQ = 10039,
  EMSGSIZE = 10040,
  EPROTOTYPE = 10041,
  ENOPROTOOPT = 10042,
  EPROTONOSUPPORT = 10043,
  ENOTSUP = 10045,
  EAFNOSUPPORT = 10047,
  EADDRINUSE = 10048,
  EADDRNOTAVAIL = 10049,
  ENETDOWN = 10050,
  ENETUNREACH = 10051,
  ENETRESET = 10052,
  ECONNABORTED = 10053,
  ECONNRESET = 10054,
  ENOBUFS = 10055,
  EISCONN = 10056,
  ENOTCONN = 10057,
  ESHUTDOWN = 10058,
  ETIMEDOUT = 10060,
  ECONNREFUSED = 10061,
  EHOSTDOWN = 10064,
  EHOSTUNREACH = 10065,
}

/** The errors that POSIX calls by another name. */
const RENAMED: Partial<Record<Wsa, ErrorCode>> = {
  [Wsa.EWOULDBLOCK]: "EAGAIN",
  [Wsa.ENETRESET]: "ECONNRESET",
  [Wsa.ESHUTDOWN]: "EPIPE",
};

export class WinsockError extends SystemError {
  constructor(readonly number: Wsa) {
    super(RENAMED[number] ?? (Wsa[number] as ErrorCode | undefined) ?? "EIO");
  }
}

/** Winsock's number, also for a failure that has not come from Winsock. A closed descriptor is no socket. */
export const winsockNumberOf = (error: SystemError): Wsa =>
  error instanceof WinsockError ? error.number : (Wsa[error.code as keyof typeof Wsa] ?? Wsa.ENOTSOCK);

export enum Level {
  ipv4 = 0,
  tcp = 6,
  ipv6 = 41,
  socket = 0xffff,
}

const OPTIONS: readonly (readonly [SocketOption, Level, name: number])[] = [
  [SocketOption.typeOfService, Level.ipv4, 3],
  [SocketOption.timeToLive4, Level.ipv4, 4],
  [SocketOption.multicastInterface4, Level.ipv4, 9],
  [SocketOption.multicastTtl4, Level.ipv4, 10],
  [SocketOption.multicastLoop4, Level.ipv4, 11],
  [SocketOption.dontFragment4, Level.ipv4, 14],
  [SocketOption.noDelay, Level.tcp, 1],
  [SocketOption.keepIdle, Level.tcp, 3],
  [SocketOption.keepCount, Level.tcp, 16],
  [SocketOption.keepInterval, Level.tcp, 17],
  [SocketOption.hops6, Level.ipv6, 4],
  [SocketOption.multicastInterface6, Level.ipv6, 9],
  [SocketOption.multicastHops6, Level.ipv6, 10],
  [SocketOption.multicastLoop6, Level.ipv6, 11],
  [SocketOption.dontFragment6, Level.ipv6, 14],
  [SocketOption.ipv6Only, Level.ipv6, 27],
  [SocketOption.trafficClass6, Level.ipv6, 39],
  [SocketOption.exclusiveAddress, Level.socket, ~0x0004],
  [SocketOption.reuseAddress, Level.socket, 0x0004],
  [SocketOption.keepAlive, Level.socket, 0x0008],
  [SocketOption.broadcast, Level.socket, 0x0020],
  [SocketOption.linger, Level.socket, 0x0080],
  [SocketOption.urgentInline, Level.socket, 0x0100],
  [SocketOption.sendBuffer, Level.socket, 0x1001],
  [SocketOption.receiveBuffer, Level.socket, 0x1002],
  [SocketOption.error, Level.socket, 0x1007],
];

function rowWhere(test: (row: (typeof OPTIONS)[number]) => boolean): (typeof OPTIONS)[number] {
  const row = OPTIONS.find(test);
  if (row === undefined) throw new WinsockError(Wsa.ENOPROTOOPT);
  return row;
}

export function toWinsockOption(option: SocketOption): [Level, name: number] {
  const [, level, name] = rowWhere((row) => row[0] === option);
  return [level, name];
}

export const fromWinsockOption = (level: Level, name: number): SocketOption =>
  rowWhere((row) => row[1] === level && row[2] === name)[0];

/** Winsock's number for an address family. Only that of IPv6 differs from Linux's. */
export const winsockFamily = (family: Family): number => (family === Family.ipv6 ? 23 : family);

/** A `SOCKADDR_IN` or `SOCKADDR_IN6`, in the address's own family unless another is given. */
export function winsockAddress(
  endpoint: Endpoint,
  family: Family = endpoint.address.length === 4 ? Family.ipv4 : Family.ipv6,
): Uint8Array {
  const bytes = encodeEndpoint(endpoint, family);
  bytes[SocketAddress.family] = winsockFamily(family);
  return bytes;
}
