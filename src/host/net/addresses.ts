// Internet addresses as Java's bytes, as Node's text and as the kernel's structures.
import { SystemError } from "../posix/errors.ts";

/** With Linux's numbers. */
export enum Family {
  unix = 1,
  ipv4 = 2,
  ipv6 = 10,
}

export interface Endpoint {
  /** 4 bytes for IPv4, even on an IPv6 socket, or 16. */
  readonly address: Uint8Array;
  readonly port: number;
  /** The interface of a link-local address, or 0. */
  readonly scope: number;
}

/** `struct sockaddr_in` and `struct sockaddr_in6`. */
export enum SocketAddress {
  family = 0,
  port = 2,
  address4 = 4,
  size4 = 16,
  flowInfo = 4,
  address6 = 8,
  scope = 24,
  size6 = 28,
}

/** `struct group_source_req`. */
enum SourceRequest {
  interface = 0,
  group = 8,
  source = 136,
  size = 264,
}

const MAPPED_PREFIX = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff);

export const isWildcard = (address: Uint8Array): boolean => address.every((byte) => byte === 0);
export const sameAddress = (one: Uint8Array, other: Uint8Array): boolean => Buffer.compare(one, other) === 0;

export const wildcardOf = (family: Family): Endpoint => ({
  address: new Uint8Array(family === Family.ipv6 ? 16 : 4),
  port: 0,
  scope: 0,
});

/** An IPv4 address that is mapped into IPv6 becomes plain again. */
export const unmapped = (address: Uint8Array): Uint8Array =>
  sameAddress(address.subarray(0, 12), MAPPED_PREFIX)
    ? Uint8Array.from(address.subarray(12))
    : Uint8Array.from(address);

/** The address as a socket of `family` takes it. */
export function inFamily(address: Uint8Array, family: Family): Uint8Array {
  if (family === Family.ipv6 && address.length === 4)
    return isWildcard(address) ? new Uint8Array(16) : Uint8Array.of(...MAPPED_PREFIX, ...address);
  if (family === Family.ipv4 && address.length === 16) throw new SystemError("EAFNOSUPPORT");
  return address;
}

export function formatAddress(address: Uint8Array): string {
  if (address.length === 4) return address.join(".");
  return Array.from({ length: 8 }, (_, i) => ((address[2 * i] << 8) | address[2 * i + 1]).toString(16)).join(":");
}

export function parseAddress(text: string): Uint8Array {
  if (!text.includes(":")) return Uint8Array.from(text.split("."), Number);
  const bytesOf = (groups: string): number[] =>
    groups.split(":").flatMap((group) => {
      if (group.includes(".")) return [...parseAddress(group)];
      const value = Number.parseInt(group, 16);
      return group === "" ? [] : [value >> 8, value & 0xff];
    });
  const [head, tail = []] = text.replace(/%.*/, "").split("::").map(bytesOf);
  const address = new Uint8Array(16);
  address.set(head);
  address.set(tail, 16 - tail.length);
  return unmapped(address);
}

export function encodeEndpoint({ address, port, scope }: Endpoint, family: Family): Uint8Array {
  const isIpv6 = family === Family.ipv6;
  const bytes = Buffer.alloc(isIpv6 ? SocketAddress.size6 : SocketAddress.size4);
  bytes.writeUInt16LE(family, SocketAddress.family);
  bytes.writeUInt16BE(port, SocketAddress.port);
  bytes.set(inFamily(address, family), isIpv6 ? SocketAddress.address6 : SocketAddress.address4);
  if (isIpv6) bytes.writeUInt32LE(scope, SocketAddress.scope);
  return bytes;
}

export function decodeEndpoint(bytes: Uint8Array): Endpoint {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const port = view.getUint16(SocketAddress.port);
  if (view.getUint16(SocketAddress.family, true) === Family.ipv4)
    return { address: unmapped(bytes.subarray(SocketAddress.address4, SocketAddress.address4 + 4)), port, scope: 0 };
  const address = unmapped(bytes.subarray(SocketAddress.address6, SocketAddress.scope));
  return { address, port, scope: view.getUint32(SocketAddress.scope, true) };
}

/** Names one source of an IPv6 multicast group, on the interface with the index `via`. */
export function groupSourceRequest(
  via: number,
  group: Uint8Array,
  source: Uint8Array,
  encode: (endpoint: Endpoint) => Uint8Array,
): Uint8Array {
  const request = Buffer.alloc(SourceRequest.size);
  request.writeInt32LE(via, SourceRequest.interface);
  request.set(encode({ address: group, port: 0, scope: 0 }), SourceRequest.group);
  request.set(encode({ address: source, port: 0, scope: 0 }), SourceRequest.source);
  return request;
}
