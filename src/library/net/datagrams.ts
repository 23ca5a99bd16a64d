// Datagram channels, on which `DatagramSocket` and `MulticastSocket` stand too.
import { NULL, type Ref } from "../../heap/layout.ts";
import { decodeEndpoint, type Endpoint, encodeEndpoint, Family, SocketAddress } from "../../host/net/addresses.ts";
import { type Membership, type MembershipChange, SocketOption } from "../../host/net/socket.ts";
import { systemErrorOf } from "../../host/posix/errors.ts";
import { Poll, WOULD_BLOCK } from "../../host/posix/open-file.ts";
import { type NativeTable, staticNatives } from "../../runtime/natives.ts";
import { exception } from "../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { sizeOfVector, vectorAt } from "../io/channels.ts";
import { andThen, IoStatus, performDelivered, retry, settle } from "../io/descriptors.ts";
import type { Report } from "../io/system-errors.ts";
import { nativeBytes } from "../natives/native-memory.ts";
import { bytesOfInt } from "./inet-addresses.ts";
import { NET, socketOf } from "./sockets.ts";

export const unreachableOr =
  (otherwise: Report): Report =>
  (error, thread) =>
    error.code === "ECONNREFUSED" ? exception("java/net/PortUnreachableException") : otherwise(error, thread);

const LARGEST_DATAGRAM = 65536;

function receive(thread: Thread, fd: Ref, into: Uint8Array, senderInto?: Uint8Array): Steps<number> {
  const socket = socketOf(thread.vm, fd);
  return performDelivered(thread, socket, () => {
    const arrival = socket.receive(into);
    if (arrival === undefined) return WOULD_BLOCK;
    senderInto?.set(encodeEndpoint(arrival.sender, socket.family));
    return arrival.length;
  });
}

/** Spreads one datagram over `buffers`. An empty one reads as the end, as it does under `java`. */
function* read(thread: Thread, fd: Ref, buffers: readonly Uint8Array[]): Steps<number> {
  const whole = new Uint8Array(Math.min(sizeOfVector(buffers), LARGEST_DATAGRAM));
  const length = yield* receive(thread, fd, whole);
  let rest = whole.subarray(0, Math.max(length, 0));
  for (const buffer of buffers) {
    buffer.set(rest.subarray(0, buffer.length));
    rest = rest.subarray(buffer.length);
  }
  return length === 0 ? IoStatus.eof : length;
}

function* send(thread: Thread, fd: Ref, bytes: Uint8Array, target?: Endpoint): Steps<number> {
  const socket = socketOf(thread.vm, fd);
  for (;;) {
    const count = yield* settle(thread, socket.send(bytes, target));
    if (count !== WOULD_BLOCK || !socket.isBlocking) return count;
    if ((yield* retry(thread, socket, Poll.out, () => 0)) === IoStatus.interrupted) return IoStatus.interrupted;
  }
}

/** The library answers `unavailable`, for a source that cannot be singled out, with `UnsupportedOperationException`. */
function changeMembership(vm: Runtime, fd: Ref, change: MembershipChange, membership: Membership): number {
  try {
    socketOf(vm, fd).changeMembership(change, membership);
    return 0;
  } catch (caught) {
    if (systemErrorOf(caught)?.code === "ENOPROTOOPT" && membership.source !== undefined) return IoStatus.unavailable;
    throw caught;
  }
}

const membership4 = (group: number, via: number, source: number): Membership => ({
  group: bytesOfInt(group),
  via: bytesOfInt(via),
  source: source === 0 ? undefined : bytesOfInt(source),
});

const membership6 = ({ objects }: Runtime, group: Ref, via: number, source: Ref): Membership => ({
  group: objects.bytes(group).slice(),
  via,
  source: source === NULL ? undefined : objects.bytes(source).slice(),
});

/** Between Java's order of an address's bytes in an int and the kernel's. */
const swapped = (address: number): number => new Int32Array(bytesOfInt(address).buffer)[0];

export const multicastTable = (): NativeTable =>
  staticNatives(NET, {
    "shouldSetBothIPv4AndIPv6Options0()Z": () => true,
    "canIPv6SocketJoinIPv4Group0()Z": () => true,
    "canJoin6WithIPv4Group0()Z": () => false,
    "joinOrDrop4(ZLjava/io/FileDescriptor;III)I": ({ vm }, joins, fd, ...rest) =>
      changeMembership(vm, fd, joins ? "join" : "drop", membership4(...rest)),
    "joinOrDrop6(ZLjava/io/FileDescriptor;[BI[B)I": ({ vm }, joins, fd, ...rest) =>
      changeMembership(vm, fd, joins ? "join" : "drop", membership6(vm, ...rest)),
    "blockOrUnblock4(ZLjava/io/FileDescriptor;III)I": ({ vm }, blocks, fd, ...rest) =>
      changeMembership(vm, fd, blocks ? "block" : "unblock", membership4(...rest)),
    "blockOrUnblock6(ZLjava/io/FileDescriptor;[BI[B)I": ({ vm }, blocks, fd, ...rest) =>
      changeMembership(vm, fd, blocks ? "block" : "unblock", membership6(vm, ...rest)),
    "setInterface4(Ljava/io/FileDescriptor;I)V": ({ vm }, fd, address) =>
      socketOf(vm, fd).setOption(SocketOption.multicastInterface4, swapped(address)),
    "getInterface4(Ljava/io/FileDescriptor;)I": ({ vm }, fd) =>
      swapped(socketOf(vm, fd).getOption(SocketOption.multicastInterface4)),
    "setInterface6(Ljava/io/FileDescriptor;I)V": ({ vm }, fd, index) =>
      socketOf(vm, fd).setOption(SocketOption.multicastInterface6, index),
    "getInterface6(Ljava/io/FileDescriptor;)I": ({ vm }, fd) =>
      socketOf(vm, fd).getOption(SocketOption.multicastInterface6),
  });

export const socketAddressTable = (): NativeTable =>
  staticNatives("sun/nio/ch/NativeSocketAddress", {
    "AFINET()I": () => Family.ipv4,
    "AFINET6()I": () => Family.ipv6,
    "sizeofSockAddr4()I": () => SocketAddress.size4,
    "sizeofSockAddr6()I": () => SocketAddress.size6,
    "sizeofFamily()I": () => SocketAddress.port - SocketAddress.family,
    "offsetFamily()I": () => SocketAddress.family,
    "offsetSin4Port()I": () => SocketAddress.port,
    "offsetSin4Addr()I": () => SocketAddress.address4,
    "offsetSin6Port()I": () => SocketAddress.port,
    "offsetSin6Addr()I": () => SocketAddress.address6,
    "offsetSin6ScopeId()I": () => SocketAddress.scope,
    "offsetSin6FlowInfo()I": () => SocketAddress.flowInfo,
  });

export const datagramChannelTable = (): NativeTable =>
  staticNatives("sun/nio/ch/DatagramChannelImpl", {
    "disconnect0(Ljava/io/FileDescriptor;Z)V": ({ vm }, fd) => socketOf(vm, fd).disconnect(),
    "receive0(Ljava/io/FileDescriptor;JIJZ)I": (thread, fd, at, length, senderAt) =>
      receive(thread, fd, nativeBytes(thread.vm, at, length), nativeBytes(thread.vm, senderAt, SocketAddress.size6)),
    "send0(Ljava/io/FileDescriptor;JIJI)I": (thread, fd, at, length, targetAt, targetLength) => {
      const target = decodeEndpoint(nativeBytes(thread.vm, targetAt, targetLength));
      return send(thread, fd, nativeBytes(thread.vm, at, length), target);
    },
  });

export const datagramDispatcherTable = (): NativeTable =>
  staticNatives("sun/nio/ch/DatagramDispatcher", {
    "read0(Ljava/io/FileDescriptor;JI)I": (thread, fd, at, length) =>
      read(thread, fd, [nativeBytes(thread.vm, at, length)]),
    "readv0(Ljava/io/FileDescriptor;JI)J": (thread, fd, at, count) =>
      andThen(read(thread, fd, vectorAt(thread.vm, at, count)), BigInt),
    "write0(Ljava/io/FileDescriptor;JI)I": (thread, fd, at, length) =>
      send(thread, fd, nativeBytes(thread.vm, at, length)),
    "writev0(Ljava/io/FileDescriptor;JI)J": (thread, fd, at, count) =>
      andThen(send(thread, fd, Buffer.concat(vectorAt(thread.vm, at, count))), BigInt),
  });
