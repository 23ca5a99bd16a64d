import type { Socket as UdpSocket } from "node:dgram";
import { type Endpoint, Family, formatAddress, inFamily, sameAddress, wildcardOf } from "../../net/addresses.ts";
import type { Network } from "../../net/network.ts";
import { type Arrival, type Membership, type MembershipChange, SocketOption, SocketType } from "../../net/socket.ts";
import { attempt, SystemError, systemErrorOf } from "../../posix/errors.ts";
import { Poll } from "../../posix/open-file.ts";
import { endpointOf, hostOf } from "../net/endpoints.ts";
import { NodeSocket } from "./socket.ts";

/** What a datagram costs in the receive buffer beyond its bytes, roughly as Linux counts it. */
const OVERHEAD = 256;
const LARGEST_DATAGRAM = 65527;
const IS_DARWIN = process.platform === "darwin";

interface Datagram {
  readonly bytes: Uint8Array;
  readonly sender: Endpoint;
}

/** A UDP socket. Node receives datagrams as they come, so the receive buffer is here. */
export class DatagramSocket extends NodeSocket {
  isConnected = false;
  private socket: UdpSocket | undefined = undefined;
  private readonly queue: Datagram[] = [];
  private queued = 0;
  /** Kept for a socket that is bound later, or again. */
  private readonly memberships = new Map<string, Membership>();
  /** Node drops the callbacks of a socket that closes, so closing ends their waits. */
  private readonly waits = new Set<(error: unknown) => void>();

  constructor(
    family: Family,
    private readonly network: Network,
  ) {
    super(family, SocketType.datagram);
    // Darwin refuses a datagram that is larger than the send buffer, which starts at 9 KiB.
    if (IS_DARWIN) this.options.set(SocketOption.sendBuffer, LARGEST_DATAGRAM);
  }

  get local(): Endpoint {
    const name = this.socket?.address();
    return name === undefined ? wildcardOf(this.family) : endpointOf(name.address, name.port);
  }

  get remote(): Endpoint {
    if (this.socket === undefined || !this.isConnected) throw new SystemError("ENOTCONN");
    const { address, port } = this.socket.remoteAddress();
    return endpointOf(address, port);
  }

  /** Disconnecting can cost a socket its port, and then it may be bound again. */
  async bind(endpoint: Endpoint): Promise<undefined> {
    const { family } = this;
    if (this.local.port !== 0) throw new SystemError("EINVAL");
    this.close();
    const address = hostOf(endpoint, family);
    const { createSocket }: typeof import("node:dgram") = require("node:dgram");
    const reuseAddr = this.options.get(SocketOption.reuseAddress) === 1;
    const socket = createSocket({ type: family === Family.ipv6 ? "udp6" : "udp4", reuseAddr }).unref();
    try {
      await this.until((done) =>
        socket.once("error", done).bind({ address, port: endpoint.port, exclusive: true }, done),
      );
    } catch (caught) {
      socket.close();
      throw caught;
    }
    socket.on("message", (bytes, { address, port }) => this.arrive({ bytes, sender: endpointOf(address, port) }));
    socket.on("error", (error) => {
      this.error = systemErrorOf(error);
      this.notify();
    });
    this.socket = socket;
    this.applyOptions();
    for (const membership of this.memberships.values()) attempt(() => this.changeMembership("join", membership));
  }

  async connect(target: Endpoint): Promise<boolean> {
    const socket = await this.bound();
    this.disconnect();
    await this.until((done) => socket.connect(target.port, hostOf(target, this.family), done));
    this.isConnected = true;
    return true;
  }

  override disconnect(): void {
    if (this.isConnected) this.socket?.disconnect();
    this.isConnected = false;
  }

  override async send(content: Uint8Array, target?: Endpoint): Promise<number> {
    const bytes = Buffer.from(content);
    this.checkError();
    if (target === undefined && !this.isConnected) throw new SystemError("EDESTADDRREQ");
    const socket = await this.bound();
    await this.until((done) => {
      if (target === undefined || this.isConnected) socket.send(bytes, done);
      else socket.send(bytes, target.port, hostOf(target, this.family), done);
    });
    return bytes.length;
  }

  override receive(into: Uint8Array): Arrival | undefined {
    this.checkError();
    const datagram = this.queue.shift();
    if (datagram === undefined) return undefined;
    this.queued -= datagram.bytes.length + OVERHEAD;
    const part = datagram.bytes.subarray(0, into.length);
    into.set(part);
    return { length: part.length, sender: datagram.sender };
  }

  override available(): number {
    return this.queue[0]?.bytes.length ?? 0;
  }

  override changeMembership(change: MembershipChange, membership: Membership): void {
    if (change === "block" || change === "unblock") throw new SystemError("ENOPROTOOPT");
    const { socket } = this;
    const joins = change === "join";
    // On Darwin an IPv6 socket takes no option of IPv4's, and joins an IPv4 group by its mapped address.
    const isMapped = IS_DARWIN && this.family === Family.ipv6;
    const spell = (address: Uint8Array): string => formatAddress(isMapped ? inFamily(address, Family.ipv6) : address);
    const group = spell(membership.group);
    const via = typeof membership.via === "number" || isMapped ? this.zoneOf(membership.via) : spell(membership.via);
    const source = membership.source && spell(membership.source);
    if (source === undefined) socket?.[joins ? "addMembership" : "dropMembership"](group, via);
    else socket?.[joins ? "addSourceSpecificMembership" : "dropSourceSpecificMembership"](source, group, via);
    if (joins) this.memberships.set(`${group} ${via} ${source}`, membership);
    else this.memberships.delete(`${group} ${via} ${source}`);
  }

  poll(): Poll {
    return Poll.out | (this.queue.length > 0 ? Poll.in : Poll.none) | (this.error ? Poll.error : Poll.none);
  }

  protected configure(option: SocketOption, value: number): void {
    const { socket } = this;
    if (socket === undefined) return;
    const isIpv6 = this.family === Family.ipv6;
    if (option === SocketOption.broadcast) socket.setBroadcast(value !== 0);
    else if (option === SocketOption.sendBuffer) socket.setSendBufferSize(Math.max(value, 1));
    else if (option === SocketOption.receiveBuffer) socket.setRecvBufferSize(Math.max(value, 1));
    else if (option === (isIpv6 ? SocketOption.multicastHops6 : SocketOption.multicastTtl4))
      socket.setMulticastTTL(value);
    else if (option === (isIpv6 ? SocketOption.multicastLoop6 : SocketOption.multicastLoop4))
      socket.setMulticastLoopback(value !== 0);
    else if (option === SocketOption.multicastInterface6) socket.setMulticastInterface(this.zoneOf(value));
    else if (option === SocketOption.multicastInterface4)
      socket.setMulticastInterface(new Uint8Array(Int32Array.of(value).buffer).join("."));
  }

  protected override close(): void {
    this.socket?.close();
    this.socket = undefined;
    for (const end of this.waits) end(new SystemError("EBADF"));
  }

  /** How Node names, for IPv6, the interface that has this index or this IPv4 address. */
  private zoneOf(via: Membership["via"]): string {
    const found = this.network
      .interfaces()
      .find(({ index, bindings }) =>
        typeof via === "number" ? index === via : bindings.some(({ address }) => sameAddress(address, via)),
      );
    return `::%${found?.name ?? ""}`;
  }

  private until(start: (done: (error?: unknown) => void) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      const done = (error?: unknown): void => {
        this.waits.delete(done);
        if (error) reject(error);
        else resolve();
      };
      this.waits.add(done);
      start(done);
    });
  }

  private async bound(): Promise<UdpSocket> {
    if (this.socket === undefined) await this.bind(this.local);
    return this.socket as UdpSocket;
  }

  private arrive(datagram: Datagram): void {
    if (this.queued > 2 * this.getOption(SocketOption.receiveBuffer)) return;
    this.queue.push(datagram);
    this.queued += datagram.bytes.length + OVERHEAD;
    this.notify();
  }
}
