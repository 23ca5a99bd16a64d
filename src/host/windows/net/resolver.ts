// Host names, through Winsock's resolver.
import { decodeEndpoint, type Endpoint, Family, formatAddress } from "../../net/addresses.ts";
import type { Resolver } from "../../net/network.ts";
import { type Pending, SocketType } from "../../net/socket.ts";
import { type ParametersOf, type Signature, type Win32, type Win32Function, win32Functions } from "../../win32/api.ts";
import { systemMessage } from "../../win32/errors.ts";
import { winsockAddress } from "../../win32/sockets.ts";
import { pointerIn } from "../../win32/structures.ts";
import { textIn } from "../../win32/text.ts";
import { startWinsock } from "./socket.ts";

const Winsock = win32Functions("ws2_32", {
  FreeAddrInfoW: ["void", "handle"],
  GetAddrInfoW: ["int", "text", "text", "bytes", "bytes"],
  GetNameInfoW: ["int", "bytes", "int", "bytes", "uint", "handle", "uint", "int"],
});

/** `ADDRINFOW`. */
enum AddressInfo {
  family = 4,
  type = 8,
  addressLength = 16,
  address = 32,
  next = 40,
  size = 48,
}

const NI_MAXHOST = 1025;
const NI_NAMEREQD = 4;

export class WinsockResolver implements Resolver {
  /** A resolver that `isBlocking` needs no event loop, and stops the process while it works. */
  constructor(
    private readonly win32: Win32,
    private readonly isBlocking: boolean,
  ) {
    startWinsock(win32);
  }

  lookUp(name: string, allowsIpv6: boolean): Pending<Endpoint[] | string> {
    const hints = Buffer.alloc(AddressInfo.size);
    hints.writeInt32LE(allowsIpv6 ? 0 : Family.ipv4, AddressInfo.family);
    hints.writeInt32LE(SocketType.stream, AddressInfo.type);
    const list = Buffer.alloc(8);
    return this.ask(Winsock.GetAddrInfoW, [name, null, hints, list], (failure) =>
      failure === 0
        ? this.take(Number(list.readBigInt64LE()))
        : (systemMessage(this.win32, failure) ?? `Error ${failure}`),
    );
  }

  nameOf(address: Uint8Array): Pending<string | undefined> {
    const encoded = winsockAddress({ address, port: 0, scope: 0 });
    const name = Buffer.alloc(2 * NI_MAXHOST);
    return this.ask(Winsock.GetNameInfoW, [encoded, encoded.length, name, NI_MAXHOST, 0, 0, NI_NAMEREQD], (failure) =>
      failure === 0 ? textIn(name) : undefined,
    );
  }

  private ask<Types extends Signature, Result>(
    target: Win32Function<Types>,
    parameters: ParametersOf<Types>,
    finish: (failure: number) => Result,
  ): Pending<Result> {
    if (this.isBlocking) return finish(Number(this.win32.call(target, ...parameters)));
    return this.win32.callAside(target, ...parameters).then((failure) => finish(Number(failure)));
  }

  private take(list: number): Endpoint[] {
    const { win32 } = this;
    const found = new Map<string, Endpoint>();
    for (let at = list; at !== 0; ) {
      const info = win32.view(at, AddressInfo.size);
      const endpoint = decodeEndpoint(
        win32.view(pointerIn(info, AddressInfo.address), info.readInt32LE(AddressInfo.addressLength)),
      );
      found.set(formatAddress(endpoint.address), endpoint);
      at = pointerIn(info, AddressInfo.next);
    }
    win32.call(Winsock.FreeAddrInfoW, list);
    return [...found.values()];
  }
}
