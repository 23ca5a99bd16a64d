import type { Socket as NodeSocket } from "node:dgram";
import { attempt, SystemError, systemErrorOf } from "../posix/errors.ts";
import { Poll } from "../posix/open-file.ts";
import { type Endpoint, endpointOf, Family, formatAddress, hostOf, wildcardOf } from "./addresses.ts";
import { interfaceName } from "./interfaces.ts";
import { Socket, SocketOption, SocketType } from "./socket.ts";

/** What a datagram costs in the receive buffer beyond its bytes, roughly as Linux counts it. */
const OVERHEAD = 256;

export interface Datagram {
  readonly bytes: Uint8Array;
  readonly sender: Endpoint;
}

export interface Membership {
  readonly group: Uint8Array;
  /** An address for IPv4, and an index for IPv6. */
  readonly via: Uint8Array | number;
  readonly source: Uint8Array | undefined;
}

/** A UDP socket. Node receives datagrams as they come, so the receive buffer is here. */
export class DatagramSocket extends Socket {
  private socket: NodeSocket | undefined = undefined;
  private kernelFd = -1;
  private readonly queue: Datagram[] = [];
  private queued = 0;
  private isConnected = false;
  /** Kept for a socket that is bound later, or again. */
  private readonly memberships = new Map<string, Membership>();
  /** Node drops the callbacks of a socket that closes, so closing ends their waits. */
  private readonly waits = new Set<(error: unknown) => void>();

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
  async bind(endpoint: Endpoint): Promise<void> {
    const { family, libc } = this;
    if (this.local.port !== 0) throw new SystemError("EINVAL");
    this.close();
    // Linux would otherwise also deliver what is sent to the groups that other sockets have joined.
    this.options.set(SocketOption.multicastAll4, 0);
    const address = hostOf(endpoint, family);
    const fd = libc === undefined ? undefined : this.bindInKernel(libc, SocketType.datagram, endpoint);
    const { createSocket }: typeof import("node:dgram") = require("node:dgram");
    const reuseAddr = this.options.get(SocketOption.reuseAddress) === 1;
    const socket = createSocket({ type: family === Family.ipv6 ? "udp6" : "udp4", reuseAddr }).unref();
    try {
      await this.until((done) =>
        socket.once("error", done).bind({ address, port: endpoint.port, fd, exclusive: true }, done),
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
    this.kernelFd = fd ?? -1;
    this.applyOptions();
    for (const membership of this.memberships.values()) attempt(() => this.changeMembership(membership, true));
  }

  async connect(target: Endpoint): Promise<void> {
    const socket = await this.bound();
    this.disconnect();
    await this.until((done) => socket.connect(target.port, hostOf(target, this.family), done));
    this.isConnected = true;
  }

  disconnect(): void {
    if (this.isConnected) this.socket?.disconnect();
    this.isConnected = false;
  }

  /** Returns the datagram's size. A connected socket needs no `target`. */
  async send(parts: readonly Uint8Array[], target?: Endpoint): Promise<number> {
    const bytes = Buffer.concat(parts);
    this.checkError();
    if (target === undefined && !this.isConnected) throw new SystemError("EDESTADDRREQ");
    const socket = await this.bound();
    await this.until((done) => {
      if (target === undefined || this.isConnected) socket.send(bytes, done);
      else socket.send(bytes, target.port, hostOf(target, this.family), done);
    });
    return bytes.length;
  }

  receive(): Datagram | undefined {
    this.checkError();
    const datagram = this.queue.shift();
    if (datagram !== undefined) this.queued -= datagram.bytes.length + OVERHEAD;
    return datagram;
  }

  override available(): number {
    return this.queue[0]?.bytes.length ?? 0;
  }

  changeMembership(membership: Membership, joins: boolean): void {
    const { socket } = this;
    const group = formatAddress(membership.group);
    const via = typeof membership.via === "number" ? `::%${interfaceName(membership.via)}` : membership.via.join(".");
    const source = membership.source && formatAddress(membership.source);
    if (source === undefined) socket?.[joins ? "addMembership" : "dropMembership"](group, via);
    else socket?.[joins ? "addSourceSpecificMembership" : "dropSourceSpecificMembership"](source, group, via);
    if (joins) this.memberships.set(`${group} ${via} ${source}`, membership);
    else this.memberships.delete(`${group} ${via} ${source}`);
  }

  poll(): Poll {
    return Poll.out | (this.queue.length > 0 ? Poll.in : Poll.none) | (this.error ? Poll.error : Poll.none);
  }

  protected get fd(): number {
    return this.kernelFd;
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
    else if (option === SocketOption.multicastInterface6) socket.setMulticastInterface(`::%${interfaceName(value)}`);
    else if (option === SocketOption.multicastInterface4)
      socket.setMulticastInterface(new Uint8Array(Int32Array.of(value).buffer).join("."));
  }

  protected override close(): void {
    this.socket?.close();
    this.socket = undefined;
    this.kernelFd = -1;
    for (const end of this.waits) end(new SystemError("EBADF"));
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

  private async bound(): Promise<NodeSocket> {
    if (this.socket === undefined) await this.bind(this.local);
    return this.socket as NodeSocket;
  }

  private arrive(datagram: Datagram): void {
    if (this.queued > 2 * this.getOption(SocketOption.receiveBuffer)) return;
    this.queue.push(datagram);
    this.queued += datagram.bytes.length + OVERHEAD;
    this.notify();
  }
}
