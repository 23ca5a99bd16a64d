// Winsock's sockets. Each is in non-blocking mode. `select` tells what holds now, and a socket that has to wait gets an
// event, which Winsock signals at each change.

import { decodeEndpoint, type Endpoint, Family } from "../../net/addresses.ts";
import {
  type Arrival,
  checkSocketPath,
  type Membership,
  type MembershipChange,
  Socket,
  SocketOption,
  type SocketPath,
  SocketType,
} from "../../net/socket.ts";
import { attempt } from "../../posix/errors.ts";
import { type Counterpart, Poll, WOULD_BLOCK } from "../../posix/open-file.ts";
import { type Win32, win32Functions } from "../../win32/api.ts";
import { HANDLE_FLAG_INHERIT, INVALID_HANDLE_VALUE } from "../../win32/constants.ts";
import { Kernel32 } from "../../win32/dlls.ts";
import type { Sleeper } from "../../win32/reactor.ts";
import { toWinsockOption, WinsockError, Wsa, winsockAddress, winsockFamily } from "../../win32/sockets.ts";
import { membershipRequest } from "./multicast.ts";
import { ownersOf } from "./peers.ts";

const Winsock = win32Functions("ws2_32", {
  WSACloseEvent: ["bool", "handle"],
  WSACreateEvent: ["handle"],
  WSAEnumNetworkEvents: ["int", "handle", "handle", "bytes"],
  WSAEventSelect: ["int", "handle", "handle", "int"],
  WSAIoctl: ["int", "handle", "uint", "bytes", "uint", "handle", "uint", "bytes", "handle", "handle"],
  WSASocketW: ["handle", "int", "int", "int", "handle", "uint", "uint"],
  WSAStartup: ["int", "uint", "bytes"],
  accept: ["handle", "handle", "bytes", "bytes"],
  bind: ["int", "handle", "bytes", "int"],
  closesocket: ["int", "handle"],
  connect: ["int", "handle", "bytes", "int"],
  getpeername: ["int", "handle", "bytes", "bytes"],
  getsockname: ["int", "handle", "bytes", "bytes"],
  getsockopt: ["int", "handle", "int", "int", "bytes", "bytes"],
  ioctlsocket: ["int", "handle", "uint", "bytes"],
  listen: ["int", "handle", "int"],
  recv: ["int", "handle", "bytes", "int", "int"],
  recvfrom: ["int", "handle", "bytes", "int", "int", "bytes", "bytes"],
  select: ["int", "int", "bytes", "bytes", "bytes", "bytes"],
  send: ["int", "handle", "bytes", "int", "int"],
  sendto: ["int", "handle", "bytes", "int", "int", "bytes", "int"],
  setsockopt: ["int", "handle", "int", "int", "bytes", "int"],
  shutdown: ["int", "handle", "int"],
});

const WINSOCK_VERSION = 0x0202;
const WSADATA_SIZE = 408;
const WSANETWORKEVENTS_SIZE = 44;
const WSA_FLAG_OVERLAPPED = 0x01;
const WSA_FLAG_NO_HANDLE_INHERIT = 0x80;
const SOCKET_ERROR = -1;
const MSG_OOB = 1;
/** FD_READ, FD_WRITE, FD_OOB, FD_ACCEPT, FD_CONNECT and FD_CLOSE. */
const ALL_EVENTS = 0x3f;

const FIONBIO = 0x8004667e;
const FIONREAD = 0x4004667f;
const SIO_UDP_CONNRESET = 0x9800000c;
const SIO_TCP_INITIAL_RTO = 0x98000011;
/** A `TCP_INITIAL_RTO_PARAMETERS` with the usual round-trip time, and no second SYN. */
const NO_SYN_RETRANSMISSIONS = Uint8Array.of(0xff, 0xff, 0xfe, 0);

/** `SOCKADDR_STORAGE`, and `SOCKADDR_UN` with the start of its path. */
const ADDRESS_SIZE = 128;
const UNIX_ADDRESS_SIZE = 110;
const PATH_OFFSET = 2;
/** While a socket has any room, Winsock takes all that it is given. So a large write goes in parts, and ends when the buffer is full. */
const LARGEST_SEND = 128 * 1024 - 1;

const pathIn = (address: Buffer): Uint8Array => address.subarray(PATH_OFFSET, address.indexOf(0, PATH_OFFSET));

const isLoopback = ({ address }: Endpoint): boolean =>
  address.length === 4 ? address[0] === 127 : address.every((byte, i) => byte === (i === 15 ? 1 : 0));

export const startWinsock = (win32: Win32): void =>
  void win32.call(Winsock.WSAStartup, WINSOCK_VERSION, Buffer.alloc(WSADATA_SIZE));

/** One VM's sockets. */
export class WinsockSockets {
  readonly open = new Set<Socket>();

  constructor(readonly win32: Win32) {
    startWinsock(win32);
  }

  create(family: Family, type: SocketType): Socket {
    const flags = WSA_FLAG_OVERLAPPED | WSA_FLAG_NO_HANDLE_INHERIT;
    const handle = this.win32.call(Winsock.WSASocketW, winsockFamily(family), type, 0, 0, 0, flags);
    if (handle === INVALID_HANDLE_VALUE) throw new WinsockError(this.win32.lastError());
    const socket = new WinsockSocket(this, handle, family, type);
    if (family === Family.ipv6) attempt(() => socket.setOption(SocketOption.ipv6Only, 0));
    if (type === SocketType.datagram) socket.reportUnreachable(false);
    return socket;
  }
}

/** Three `fd_set`s with room for one socket each, and a `timeval` of zero. `select` never waits, so all VMs share them. */
const [READABLE, WRITABLE, EXCEPTIONAL] = Array.from({ length: 3 }, () => new Uint32Array(4));
const NO_WAIT = new Int32Array(2);

class WinsockSocket extends Socket {
  private readonly win32: Win32;
  private event: number | undefined = undefined;
  private isConnecting = false;
  private lingers = false;
  /** Known from `accept`, even if the connection has been reset since. */
  private acceptedFrom: Buffer | undefined = undefined;
  private readonly sleeper: Sleeper = {
    notify: () => {
      if (this.event !== undefined)
        this.win32.call(Winsock.WSAEnumNetworkEvents, this.handle, this.event, Buffer.alloc(WSANETWORKEVENTS_SIZE));
      this.notify();
    },
  };

  constructor(
    private readonly sockets: WinsockSockets,
    private readonly handle: number,
    family: Family,
    type: SocketType,
  ) {
    super(family, type);
    this.win32 = sockets.win32;
    this.win32.call(Winsock.ioctlsocket, handle, FIONBIO, Uint32Array.of(1));
    sockets.open.add(this);
  }

  /** The `SOCKET`. */
  override get hostFd(): number {
    return this.handle;
  }

  /** A peer in this process that is not the VM's own socket is JavaScript's. */
  override get counterpart(): Counterpart {
    const isTcp = (socket: Socket): boolean => socket.type === SocketType.stream && socket.family !== Family.unix;
    const peer = isTcp(this) ? attempt(() => this.remote) : undefined;
    if (peer === undefined) return "unknown";
    const owners = ownersOf(this.win32, this.local, peer);
    if (!owners.includes(process.pid))
      return owners.length > 0 && owners.every((id) => id === 0) ? "unknown" : "another process";
    const isOwn = [...this.sockets.open].some((other) => isTcp(other) && attempt(() => other.local.port) === peer.port);
    return isOwn ? "unknown" : "this process";
  }

  get isConnected(): boolean {
    return !this.isConnecting && attempt(() => this.peerName) !== undefined;
  }

  get local(): Endpoint {
    return decodeEndpoint(this.nameFrom(Winsock.getsockname));
  }

  get remote(): Endpoint {
    return decodeEndpoint(this.peerName);
  }

  bind(address: Endpoint | SocketPath): undefined {
    const encoded = this.encode(address);
    this.checked(this.win32.call(Winsock.bind, this.handle, encoded, encoded.length));
    if ("name" in address) this.path = address.name;
  }

  connect(target: Endpoint | SocketPath): boolean {
    const encoded = this.encode(target);
    // Windows otherwise takes two seconds to accept a refusal.
    if (this.type === SocketType.stream && "port" in target && isLoopback(target))
      this.control(SIO_TCP_INITIAL_RTO, NO_SYN_RETRANSMISSIONS);
    this.isConnecting = this.counted(this.win32.call(Winsock.connect, this.handle, encoded, encoded.length)) < 0;
    if (this.type === SocketType.datagram) this.reportUnreachable(true);
    return !this.isConnecting;
  }

  override listen(backlog: number): undefined {
    this.checked(this.win32.call(Winsock.listen, this.handle, backlog));
  }

  override accept(): Socket | undefined {
    const { win32 } = this;
    const peer = Buffer.alloc(ADDRESS_SIZE);
    const handle = this.counted(win32.call(Winsock.accept, this.handle, peer, Int32Array.of(ADDRESS_SIZE)));
    if (handle === WOULD_BLOCK) return undefined;
    win32.call(Kernel32.SetHandleInformation, handle, HANDLE_FLAG_INHERIT, 0);
    // A new connection starts with its listener's event.
    if (this.event !== undefined) win32.call(Winsock.WSAEventSelect, handle, 0, 0);
    const socket = new WinsockSocket(this.sockets, handle, this.family, this.type);
    socket.acceptedFrom = peer;
    socket.lingers = this.lingers;
    socket.path = this.path;
    if (this.family === Family.unix) socket.peerPath = pathIn(peer);
    return socket;
  }

  override read(into: Uint8Array): number {
    const result = this.win32.call(Winsock.recv, this.handle, into, into.length, 0);
    return result === SOCKET_ERROR && this.win32.lastError() === Wsa.ESHUTDOWN ? 0 : this.counted(result);
  }

  override write(from: Uint8Array): number {
    for (let done = 0; ; ) {
      const part = from.subarray(done, done + LARGEST_SEND);
      const result = this.win32.call(Winsock.send, this.handle, part, part.length, 0);
      if (result === SOCKET_ERROR) return done || this.counted(result);
      done += result;
      if (result < part.length || done === from.length) return done;
    }
  }

  override send(bytes: Uint8Array, target?: Endpoint): number {
    const { win32, handle } = this;
    if (target === undefined) return this.countedDatagram(win32.call(Winsock.send, handle, bytes, bytes.length, 0));
    const address = this.encode(target);
    return this.countedDatagram(win32.call(Winsock.sendto, handle, bytes, bytes.length, 0, address, address.length));
  }

  override receive(into: Uint8Array): Arrival | undefined {
    const [sender, size] = [Buffer.alloc(ADDRESS_SIZE), Int32Array.of(ADDRESS_SIZE)];
    const result = this.win32.call(Winsock.recvfrom, this.handle, into, into.length, 0, sender, size);
    const isCut = result === SOCKET_ERROR && this.win32.lastError() === Wsa.EMSGSIZE;
    const length = isCut ? into.length : this.countedDatagram(result);
    return length === WOULD_BLOCK ? undefined : { length, sender: decodeEndpoint(sender) };
  }

  override sendUrgent(byte: number): number {
    return this.counted(this.win32.call(Winsock.send, this.handle, Uint8Array.of(byte), 1, MSG_OOB));
  }

  override discardUrgent(): boolean {
    const room = new Uint8Array(ADDRESS_SIZE);
    let wasAny = false;
    while (this.win32.call(Winsock.recv, this.handle, room, room.length, MSG_OOB) > 0) wasAny = true;
    return wasAny;
  }

  override available(): number {
    const count = new Uint32Array(1);
    this.checked(this.win32.call(Winsock.ioctlsocket, this.handle, FIONREAD, count));
    return count[0];
  }

  override shutDown(half: "input" | "output"): void {
    this.checked(this.win32.call(Winsock.shutdown, this.handle, half === "input" ? 0 : 1));
    this.notify();
  }

  /** An address of zeros dissolves the connection. */
  override disconnect(): void {
    this.checked(this.win32.call(Winsock.connect, this.handle, Buffer.alloc(ADDRESS_SIZE), ADDRESS_SIZE));
    this.reportUnreachable(false);
  }

  /** Whether a datagram that found nobody makes the next call fail. As on Unix, that is only so while connected. */
  reportUnreachable(isOn: boolean): void {
    this.control(SIO_UDP_CONNRESET, Int32Array.of(Number(isOn)));
  }

  checkError(): void {
    const number = this.getOption(SocketOption.error);
    if (number !== 0) throw new WinsockError(number);
  }

  getOption(option: SocketOption): number {
    const value = new Int32Array(1);
    const size = Int32Array.of(value.byteLength);
    this.checked(this.win32.call(Winsock.getsockopt, this.handle, ...toWinsockOption(option), value, size));
    if (option !== SocketOption.linger) return value[0];
    const [isOn, seconds] = new Uint16Array(value.buffer);
    return isOn ? seconds : -1;
  }

  setOption(option: SocketOption, value: number): void {
    const isLinger = option === SocketOption.linger;
    const words = isLinger ? Uint16Array.of(Number(value >= 0), Math.max(value, 0)) : Int32Array.of(value);
    this.writeOption(...toWinsockOption(option), words);
    if (isLinger) this.lingers = value > 0;
  }

  override changeMembership(change: MembershipChange, membership: Membership): void {
    this.writeOption(...membershipRequest(change, membership));
  }

  poll(wanted: Poll): Poll {
    const events = this.select(wanted);
    if (events !== Poll.none) return events;
    const { win32 } = this;
    if (this.event === undefined) {
      const event = win32.call(Winsock.WSACreateEvent);
      if (event === 0) throw new WinsockError(Wsa.ENOBUFS);
      this.event = event;
      this.checked(win32.call(Winsock.WSAEventSelect, this.handle, event, ALL_EVENTS));
    }
    win32.reactor.watchHandle(this.sleeper, this.event);
    // Winsock announces room only after a write has failed for want of it.
    if (wanted & Poll.out && !this.isConnecting) win32.reactor.lookAt(this, () => this.select(Poll.out) !== Poll.none);
    return Poll.none;
  }

  protected override close(): void {
    const { win32, event } = this;
    // A socket that must not block refuses to linger. Windows goes on sending anyway.
    if (this.lingers) attempt(() => this.setOption(SocketOption.linger, -1));
    this.sockets.open.delete(this);
    win32.reactor.forget(this.sleeper);
    win32.reactor.forget(this);
    this.event = undefined;
    win32.call(Winsock.closesocket, this.handle);
    if (event !== undefined) win32.call(Winsock.WSACloseEvent, event);
  }

  /** An exceptional condition is a failure to connect, or else urgent data. */
  private select(wanted: Poll): Poll {
    const { handle, isConnecting } = this;
    const fill = (set: Uint32Array, isAsked: number | boolean): void => {
      set[0] = isAsked ? 1 : 0;
      set[2] = handle;
    };
    fill(READABLE, wanted & Poll.in);
    fill(WRITABLE, wanted & Poll.out || isConnecting);
    fill(EXCEPTIONAL, wanted & Poll.urgent || isConnecting);
    if (READABLE[0] + WRITABLE[0] + EXCEPTIONAL[0] === 0) return Poll.none;
    const count = this.win32.call(Winsock.select, 0, READABLE, WRITABLE, EXCEPTIONAL, NO_WAIT);
    if (count <= 0) return count === 0 ? Poll.none : Poll.error;
    if (isConnecting && EXCEPTIONAL[0] && !WRITABLE[0]) return Poll.out | Poll.error;
    if (WRITABLE[0]) this.isConnecting = false;
    return wanted & ((READABLE[0] && Poll.in) | (WRITABLE[0] && Poll.out) | (EXCEPTIONAL[0] && Poll.urgent));
  }

  private get peerName(): Buffer {
    return this.acceptedFrom ?? this.nameFrom(Winsock.getpeername);
  }

  private nameFrom(target: typeof Winsock.getsockname): Buffer {
    const name = Buffer.alloc(ADDRESS_SIZE);
    this.checked(this.win32.call(target, this.handle, name, Int32Array.of(ADDRESS_SIZE)));
    return name;
  }

  /** Only for what an older Windows may do without. */
  private control(code: number, input: ArrayBufferView): void {
    this.win32.call(Winsock.WSAIoctl, this.handle, code, input, input.byteLength, 0, 0, new Uint32Array(1), 0, 0);
  }

  private writeOption(level: number, name: number, value: ArrayBufferView): void {
    this.checked(this.win32.call(Winsock.setsockopt, this.handle, level, name, value, value.byteLength));
  }

  private checked(result: number): void {
    if (result === SOCKET_ERROR) throw new WinsockError(this.win32.lastError());
  }

  /** The result of a call, or `WOULD_BLOCK`. */
  private counted(result: number): number {
    if (result !== SOCKET_ERROR) return result;
    const number = this.win32.lastError();
    if (number === Wsa.EWOULDBLOCK) return WOULD_BLOCK;
    throw new WinsockError(number);
  }

  /** For a datagram, Winsock calls a refusal a reset. */
  private countedDatagram(result: number): number {
    if (result === SOCKET_ERROR && this.win32.lastError() === Wsa.ECONNRESET) throw new WinsockError(Wsa.ECONNREFUSED);
    return this.counted(result);
  }

  private encode(address: Endpoint | SocketPath): Uint8Array {
    if (!("name" in address)) return winsockAddress(address, this.family);
    checkSocketPath(address);
    return Buffer.concat([Uint8Array.of(Family.unix, 0), address.file], UNIX_ADDRESS_SIZE);
  }
}
