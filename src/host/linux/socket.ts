// The kernel's own sockets.
import { constants } from "node:fs";
import { decodeEndpoint, type Endpoint, encodeEndpoint, Family, isWildcard, sameAddress } from "../net/addresses.ts";
import {
  type Arrival,
  checkSocketPath,
  type Membership,
  type MembershipChange,
  Socket,
  SocketOption,
  type SocketPath,
  SocketType,
} from "../net/socket.ts";
import { descriptorNumbers } from "../node/files.ts";
import { attempt, errorOfNumber, SystemError } from "../posix/errors.ts";
import { type Counterpart, Poll, WOULD_BLOCK } from "../posix/open-file.ts";
import { closeDescriptor, readableCount } from "./files.ts";
import { CLOEXEC, type Libc } from "./libc.ts";
import { membershipRequest } from "./multicast.ts";
import type { Reactor } from "./reactor.ts";

const MSG_OOB = 1;
const MSG_DONTWAIT = 0x40;
/** `struct sockaddr_storage`, and where the path of a `struct sockaddr_un` starts in it. */
const ADDRESS_SIZE = 128;
const PATH_OFFSET = 2;
/** A smaller receive buffer would drop every datagram. */
const MIN_RECEIVE_BUFFER = 1024;

const SEND = "long sendto(int, void *, size_t, int, void *, int)";
const RECEIVE = "long recvfrom(int, void *, size_t, int, void *, void *)";

/** The address that a call has written into room of ours, or undefined if it has written none. */
function addressFrom(call: (address: Buffer, size: Int32Array) => number): Buffer | undefined {
  const [address, size] = [Buffer.alloc(ADDRESS_SIZE), Int32Array.of(ADDRESS_SIZE)];
  return call(address, size) < 0 ? undefined : address;
}

const nameOf = (libc: Libc, call: "getsockname" | "getpeername", fd: number): Buffer | undefined =>
  addressFrom((address, size) => libc.attempt(`int ${call}(int, void *, void *)`, fd, address, size));

const familyIn = (address: Buffer): Family => address.readUInt16LE(0);
const pathIn = (address: Buffer): Uint8Array => address.subarray(PATH_OFFSET, address.indexOf(0, PATH_OFFSET));

function readOption(libc: Libc, fd: number, option: SocketOption): Int32Array {
  const value = new Int32Array(3);
  const size = Int32Array.of(value.byteLength);
  libc.call("int getsockopt(int, int, int, void *, void *)", fd, option >> 8, option & 0xff, value, size);
  return value;
}

/** Whether a socket that is bound to `address` receives what is sent to `target`. */
function serves(address: Buffer, target: Buffer, from: Buffer): boolean {
  const isUnix = familyIn(target) === Family.unix;
  if (isUnix !== (familyIn(address) === Family.unix)) return false;
  if (isUnix) return pathIn(target).length > 0 && sameAddress(pathIn(address), pathIn(target));
  const [bound, wanted, source] = [address, target, from].map(decodeEndpoint);
  // What stays on this machine is sent from the address that it is sent to.
  const isLocal = isWildcard(bound.address) && sameAddress(source.address, wanted.address);
  return bound.port === wanted.port && (isLocal || sameAddress(bound.address, wanted.address));
}

/** One VM's sockets. */
export class KernelSockets {
  readonly descriptors = new Set<number>();

  constructor(readonly reactor: Reactor) {}

  create(family: Family, type: SocketType): Socket {
    const { reactor } = this;
    const fd = reactor.libc.call("int socket(int, int, int)", family, type | CLOEXEC | constants.O_NONBLOCK, 0);
    const socket = new KernelSocket(this, reactor.own(fd), family, type, false);
    const prefer = (option: SocketOption, value: number): void => attempt(() => socket.setOption(option, value));
    if (family === Family.ipv6) prefer(SocketOption.ipv6Only, 0);
    if (type === SocketType.datagram) {
      // Linux would otherwise also deliver what is sent to the groups that other sockets have joined.
      prefer(SocketOption.multicastAll4, 0);
      prefer(SocketOption.multicastAll6, 0);
      prefer(SocketOption.multicastHops6, 1);
    }
    return socket;
  }

  inherit(fd: number): Socket {
    const { libc } = this.reactor;
    const name = nameOf(libc, "getsockname", fd) ?? Buffer.alloc(ADDRESS_SIZE);
    const socket = new KernelSocket(this, fd, familyIn(name), readOption(libc, fd, SocketOption.type)[0], true);
    socket.path = pathIn(name);
    socket.peerPath = pathIn(nameOf(libc, "getpeername", fd) ?? Buffer.alloc(ADDRESS_SIZE));
    return socket;
  }
}

class KernelSocket extends Socket {
  private readonly libc: Libc;
  /** The kernel forgets the peer of a connection that was reset before it was accepted. */
  private acceptedFrom: Buffer | undefined = undefined;
  private lingers = false;

  constructor(
    private readonly sockets: KernelSockets,
    private readonly fd: number,
    family: Family,
    type: SocketType,
    private readonly isInherited: boolean,
  ) {
    super(family, type);
    this.libc = sockets.reactor.libc;
    sockets.descriptors.add(fd);
  }

  override get hostFd(): number {
    return this.fd;
  }

  /** A peer in this process that is not the VM's own socket is JavaScript's. */
  override get counterpart(): Counterpart {
    const { libc, fd } = this;
    const [peer, own] = [this.peerName, nameOf(libc, "getsockname", fd)];
    if (peer === undefined || own === undefined) return "unknown";
    const servers = descriptorNumbers().filter((other) => {
      const name = nameOf(libc, "getsockname", other);
      return name !== undefined && serves(name, peer, own);
    });
    if (servers.length === 0) return "another process";
    return servers.some((other) => this.sockets.descriptors.has(other)) ? "unknown" : "this process";
  }

  get isConnected(): boolean {
    return this.peerName !== undefined;
  }

  get local(): Endpoint {
    return this.endpointIn(nameOf(this.libc, "getsockname", this.fd));
  }

  get remote(): Endpoint {
    return this.endpointIn(this.peerName);
  }

  bind(address: Endpoint | SocketPath): undefined {
    const encoded = this.encode(address);
    this.libc.call("int bind(int, void *, int)", this.fd, encoded, encoded.length);
    if ("name" in address) this.path = address.name;
  }

  connect(target: Endpoint | SocketPath): boolean {
    const encoded = this.encode(target);
    const result = this.libc.attempt("int connect(int, void *, int)", this.fd, encoded, encoded.length);
    if (result < 0 && errorOfNumber(-result).code !== "EINPROGRESS") throw errorOfNumber(-result);
    return result === 0;
  }

  override listen(backlog: number): undefined {
    this.libc.call("int listen(int, int)", this.fd, backlog);
  }

  override accept(): Socket | undefined {
    const { libc, sockets } = this;
    // An inherited socket is in blocking mode.
    if (this.isInherited && sockets.reactor.check(this.fd, Poll.in) === Poll.none) return undefined;
    let fd = WOULD_BLOCK;
    const peer = addressFrom((address, size) => {
      const flags = CLOEXEC | constants.O_NONBLOCK;
      fd = libc.transfer("int accept4(int, void *, void *, int)", this.fd, address, size, flags);
      return fd;
    });
    if (peer === undefined) return undefined;
    const socket = new KernelSocket(sockets, sockets.reactor.own(fd), this.family, this.type, false);
    socket.acceptedFrom = peer;
    socket.lingers = this.lingers;
    socket.path = this.path;
    socket.peerPath = pathIn(peer);
    return socket;
  }

  override read(into: Uint8Array): number {
    return this.libc.transfer(RECEIVE, this.fd, into, into.length, MSG_DONTWAIT, null, null);
  }

  override write(from: Uint8Array): number {
    return this.send(from);
  }

  override send(bytes: Uint8Array, target?: Endpoint): number {
    const address = target === undefined ? null : this.encode(target);
    return this.libc.transfer(SEND, this.fd, bytes, bytes.length, MSG_DONTWAIT, address, address?.length ?? 0);
  }

  override sendUrgent(byte: number): number {
    return this.libc.transfer(SEND, this.fd, Uint8Array.of(byte), 1, MSG_OOB | MSG_DONTWAIT, null, 0);
  }

  override receive(into: Uint8Array): Arrival | undefined {
    let length = 0;
    const sender = addressFrom((address, size) => {
      length = this.libc.transfer(RECEIVE, this.fd, into, into.length, MSG_DONTWAIT, address, size);
      return length;
    });
    return sender && { length, sender: decodeEndpoint(sender) };
  }

  override available(): number {
    return readableCount(this.libc, this.fd);
  }

  /** A peer that has gone already is no failure. */
  override shutDown(half: "input" | "output"): void {
    const result = this.libc.attempt("int shutdown(int, int)", this.fd, half === "input" ? 0 : 1);
    if (result < 0 && errorOfNumber(-result).code !== "ENOTCONN") throw errorOfNumber(-result);
  }

  /** An address of no family dissolves the connection. */
  override disconnect(): void {
    this.libc.call("int connect(int, void *, int)", this.fd, Buffer.alloc(ADDRESS_SIZE), ADDRESS_SIZE);
  }

  checkError(): void {
    const errno = this.getOption(SocketOption.error);
    if (errno !== 0) throw errorOfNumber(errno);
  }

  getOption(option: SocketOption): number {
    const [value, seconds] = readOption(this.libc, this.fd, option);
    if (option === SocketOption.linger) return value === 0 ? -1 : seconds;
    // Linux doubles a buffer's size, to have room for its own records.
    return option === SocketOption.sendBuffer || option === SocketOption.receiveBuffer ? value >> 1 : value;
  }

  setOption(option: SocketOption, value: number): void {
    let words = [value];
    if (option === SocketOption.receiveBuffer) words = [Math.max(value, MIN_RECEIVE_BUFFER)];
    else if (option === SocketOption.linger) {
      words = [Number(value >= 0), Math.max(value, 0)];
      this.lingers = value > 0;
    }
    this.writeOption(option, Int32Array.from(words));
  }

  override peerCredentials(): { user: number; group: number } {
    const [, user, group] = readOption(this.libc, this.fd, SocketOption.peerCredentials);
    return { user, group };
  }

  override changeMembership(change: MembershipChange, membership: Membership): void {
    this.writeOption(...membershipRequest(change, membership));
  }

  poll(wanted: Poll): Poll {
    return this.sockets.reactor.poll(this, wanted);
  }

  protected override close(): void {
    // A close that lingered would stop every thread, the reader perhaps among them. The kernel goes on sending anyway.

    if (this.lingers) attempt(() => this.setOption(SocketOption.linger, -1));
    this.sockets.descriptors.delete(this.fd);
    closeDescriptor(this.sockets.reactor, this, this.isInherited);
  }

  private get peerName(): Buffer | undefined {
    return this.acceptedFrom ?? nameOf(this.libc, "getpeername", this.fd);
  }

  private writeOption(option: number, value: ArrayBufferView): void {
    const prototype = "int setsockopt(int, int, int, void *, int)";
    this.libc.call(prototype, this.fd, option >> 8, option & 0xff, value, value.byteLength);
  }

  private endpointIn(address: Buffer | undefined): Endpoint {
    if (address === undefined) throw new SystemError("ENOTCONN");
    return decodeEndpoint(address);
  }

  private encode(address: Endpoint | SocketPath): Uint8Array {
    if (!("name" in address)) return encodeEndpoint(address, this.family);
    checkSocketPath(address);
    return Buffer.concat([Uint8Array.of(Family.unix, 0), address.file, Uint8Array.of(0)]);
  }
}
