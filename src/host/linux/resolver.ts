// Host names, through the C library's resolver.
import { decodeEndpoint, type Endpoint, encodeEndpoint, Family, formatAddress } from "../net/addresses.ts";
import type { Resolver } from "../net/network.ts";
import { SocketType } from "../net/socket.ts";
import type { Libc } from "./libc.ts";

/** `struct addrinfo`. */
enum AddressInfo {
  family = 4,
  type = 8,
  addressLength = 16,
  address = 24,
  next = 40,
  size = 48,
}

const NI_MAXHOST = 1025;
const NI_NAMEREQD = 8;

export class KernelResolver implements Resolver {
  constructor(private readonly libc: Libc) {}

  lookUp(name: string, allowsIpv6: boolean): Endpoint[] | string {
    const { libc } = this;
    const hints = Buffer.alloc(AddressInfo.size);
    hints.writeInt32LE(allowsIpv6 ? 0 : Family.ipv4, AddressInfo.family);
    hints.writeInt32LE(SocketType.stream, AddressInfo.type);
    const list = new BigUint64Array(1);
    const failure = libc.function("int getaddrinfo(const char *, void *, void *, void *)")(name, null, hints, list);
    if (failure !== 0) return `${libc.function("const char *gai_strerror(int)")(failure)}`;
    const found = new Map<string, Endpoint>();
    for (let [at] = list; at !== 0n; ) {
      const info = libc.view(at, AddressInfo.size);
      const address = libc.view(info.readBigUInt64LE(AddressInfo.address), info.readInt32LE(AddressInfo.addressLength));
      const endpoint = decodeEndpoint(address);
      found.set(formatAddress(endpoint.address), endpoint);
      at = info.readBigUInt64LE(AddressInfo.next);
    }
    libc.call("void freeaddrinfo(uint64_t)", list[0]);
    return [...found.values()];
  }

  nameOf(address: Uint8Array): string | undefined {
    const encoded = encodeEndpoint({ address, port: 0, scope: 0 }, address.length === 4 ? Family.ipv4 : Family.ipv6);
    const name = Buffer.alloc(NI_MAXHOST);
    const getnameinfo = this.libc.function("int getnameinfo(void *, int, void *, int, void *, int, int)");
    const failure = getnameinfo(encoded, encoded.length, name, name.length, null, 0, NI_NAMEREQD);
    return failure === 0 ? name.toString("utf8", 0, name.indexOf(0)) : undefined;
  }
}
