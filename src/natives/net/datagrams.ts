// Datagram channels, on which `DatagramSocket` and `MulticastSocket` stand too.
import { NULL, type Ref } from "../../heap/layout.ts";
import { decodeEndpoint, type Endpoint, encodeEndpoint, Family, SocketAddress } from "../../host/net/addresses.ts";
import { type Datagram, DatagramSocket, type Membership } from "../../host/net/datagram-socket.ts";
import { SocketOption } from "../../host/net/socket.ts";
import { WOULD_BLOCK } from "../../host/posix/open-file.ts";
import { exception } from "../../runtime/exceptions.ts";
import { type NativeTable, staticNatives } from "../../runtime/natives.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/thread.ts";
import { vectorAt } from "../io/channels.ts";
import { andThen, fdOf, IoStatus, performDelivered } from "../io/descriptors.ts";
import { asIoException, type Report, reporting } from "../io/system-errors.ts";
import { nativeBytes } from "../native-memory.ts";
import { bytesOfInt } from "./inet-addresses.ts";
import { asSocketException, NET, socketAt } from "./sockets.ts";

const unreachableOr =
  (otherwise: Report): Report =>
  (error, thread) =>
    error.code === "ECONNREFUSED" ? exception("java/net/PortUnreachableException") : otherwise(error, thread);

const datagramSocketOf = (vm: Runtime, descriptor: Ref): DatagramSocket =>
  socketAt(vm, fdOf(vm, descriptor), DatagramSocket);

/** Spreads one datagram over `buffers`. What does not fit is lost. */
function receive(
  thread: Thread,
  socket: DatagramSocket,
  buffers: readonly Uint8Array[],
  onArrival?: (datagram: Datagram) => void,
): Steps<number> {
  return performDelivered(thread, socket, () => {
    const datagram = socket.receive();
    if (datagram === undefined) return WOULD_BLOCK;
    onArrival?.(datagram);
    let count = 0;
    for (const buffer of buffers) {
      const part = datagram.bytes.subarray(count, count + buffer.length);
      buffer.set(part);
      count += part.length;
    }
    return count;
  });
}

function send(thread: Thread, fd: Ref, buffers: readonly Uint8Array[], target?: Endpoint): Steps<number> {
  return thread.vm.scheduler.await(thread, datagramSocketOf(thread.vm, fd).send(buffers, target));
}

function changeMembership(vm: Runtime, fd: Ref, joins: boolean, membership: Membership): number {
  datagramSocketOf(vm, fd).changeMembership(membership, joins);
  return 0;
}

/** Between Java's order of an address's bytes in an int and the kernel's. */
const swapped = (address: number): number => new Int32Array(bytesOfInt(address).buffer)[0];

const multicast = (): NativeTable =>
  staticNatives(NET, {
    "shouldSetBothIPv4AndIPv6Options0()Z": () => true,
    "canIPv6SocketJoinIPv4Group0()Z": () => true,
    "canJoin6WithIPv4Group0()Z": () => false,
    "canUseIPv6OptionsWithIPv4LocalAddress0()Z": () => true,
    "joinOrDrop4(ZLjava/io/FileDescriptor;III)I": ({ vm }, joins, fd, group, via, source) =>
      changeMembership(vm, fd, joins, {
        group: bytesOfInt(group),
        via: bytesOfInt(via),
        source: source === 0 ? undefined : bytesOfInt(source),
      }),
    "joinOrDrop6(ZLjava/io/FileDescriptor;[BI[B)I": ({ vm }, joins, fd, group, via, source) =>
      changeMembership(vm, fd, joins, {
        group: vm.objects.bytes(group).slice(),
        via,
        source: source === NULL ? undefined : vm.objects.bytes(source).slice(),
      }),
    // Node cannot block a source. The library makes this an `UnsupportedOperationException`.
    "blockOrUnblock4(ZLjava/io/FileDescriptor;III)I": () => IoStatus.unavailable,
    "blockOrUnblock6(ZLjava/io/FileDescriptor;[BI[B)I": () => IoStatus.unavailable,
    "setInterface4(Ljava/io/FileDescriptor;I)V": ({ vm }, fd, address) =>
      datagramSocketOf(vm, fd).setOption(SocketOption.multicastInterface4, swapped(address)),
    "getInterface4(Ljava/io/FileDescriptor;)I": ({ vm }, fd) =>
      swapped(datagramSocketOf(vm, fd).getOption(SocketOption.multicastInterface4)),
    "setInterface6(Ljava/io/FileDescriptor;I)V": ({ vm }, fd, index) =>
      datagramSocketOf(vm, fd).setOption(SocketOption.multicastInterface6, index),
    "getInterface6(Ljava/io/FileDescriptor;)I": ({ vm }, fd) =>
      datagramSocketOf(vm, fd).getOption(SocketOption.multicastInterface6),
  });

export const datagramNatives = (): NativeTable[] => [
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
  }),
  ...reporting(
    unreachableOr(asSocketException),
    multicast(),
    staticNatives("sun/nio/ch/DatagramChannelImpl", {
      "disconnect0(Ljava/io/FileDescriptor;Z)V": ({ vm }, fd) => datagramSocketOf(vm, fd).disconnect(),
      "receive0(Ljava/io/FileDescriptor;JIJZ)I": (thread, fd, at, length, senderAt) => {
        const { vm } = thread;
        const socket = datagramSocketOf(vm, fd);
        return receive(thread, socket, [nativeBytes(vm, at, length)], ({ sender }) =>
          nativeBytes(vm, senderAt, SocketAddress.size6).set(encodeEndpoint(sender, socket.family)),
        );
      },
      "send0(Ljava/io/FileDescriptor;JIJI)I": (thread, fd, at, length, targetAt, targetLength) => {
        const target = decodeEndpoint(nativeBytes(thread.vm, targetAt, targetLength));
        return send(thread, fd, [nativeBytes(thread.vm, at, length)], target);
      },
    }),
  ),
  ...reporting(
    unreachableOr(asIoException),
    staticNatives("sun/nio/ch/DatagramDispatcher", {
      "read0(Ljava/io/FileDescriptor;JI)I": (thread, fd, at, length) =>
        receive(thread, datagramSocketOf(thread.vm, fd), [nativeBytes(thread.vm, at, length)]),
      "readv0(Ljava/io/FileDescriptor;JI)J": (thread, fd, at, count) =>
        andThen(receive(thread, datagramSocketOf(thread.vm, fd), vectorAt(thread.vm, at, count)), BigInt),
      "write0(Ljava/io/FileDescriptor;JI)I": (thread, fd, at, length) =>
        send(thread, fd, [nativeBytes(thread.vm, at, length)]),
      "writev0(Ljava/io/FileDescriptor;JI)J": (thread, fd, at, count) =>
        andThen(send(thread, fd, vectorAt(thread.vm, at, count)), BigInt),
    }),
  ),
];
