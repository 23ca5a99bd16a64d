// `sun.nio.ch.Net`, on which both `java.net`'s sockets and the channels stand.
import type { Ref } from "../../../heap/layout.ts";
import { type Endpoint, Family } from "../../../host/net/addresses.ts";
import { Socket, SocketOption, type SocketPath, SocketType } from "../../../host/net/socket.ts";
import { type ErrorCode, SystemError } from "../../../host/posix/errors.ts";
import { Poll, WOULD_BLOCK } from "../../../host/posix/open-file.ts";
import { construct } from "../../../runtime/frames/library-calls.ts";
import { libraryConstructor } from "../../../runtime/library/members.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import {
  DescriptorField,
  descriptors,
  fdOf,
  fileOf,
  hasKernel,
  IoStatus,
  perform,
  performDelivered,
  settle,
  systemOf,
  waitUntil,
} from "../../io/descriptors.ts";
import { asIoException, type Report, reporting } from "../../io/system-errors.ts";
import { read, readVector } from "../io/channels.ts";
import { createInetAddress, endpointAt, usesIpv6 } from "./inet-addresses.ts";

export const NET = "sun/nio/ch/Net";

const NEW_INET_SOCKET_ADDRESS = libraryConstructor("java/net/InetSocketAddress", "(Ljava/net/InetAddress;I)V");

enum Shutdown {
  input,
  output,
}

const EXCEPTIONS: Partial<Record<ErrorCode, string>> = {
  ECONNREFUSED: "ConnectException",
  ETIMEDOUT: "ConnectException",
  ENOTCONN: "ConnectException",
  EPROTO: "ProtocolException",
  EHOSTUNREACH: "NoRouteToHostException",
  EADDRINUSE: "BindException",
  EADDRNOTAVAIL: "BindException",
  EACCES: "BindException",
};

export const asSocketException: Report = ({ code, message }) =>
  exception(`java/net/${EXCEPTIONS[code] ?? "SocketException"}`, message);

const asReadException: Report = (error, thread) =>
  error.code === "ECONNRESET"
    ? exception("sun/net/ConnectionResetException", "Connection reset")
    : asIoException(error, thread);

export function socketAt(vm: Runtime, fd: number): Socket {
  const file = descriptors(vm).get(fd);
  if (!(file instanceof Socket)) throw new SystemError("ENOTSOCK");
  return file;
}

export const socketOf = (vm: Runtime, descriptor: Ref): Socket => socketAt(vm, fdOf(vm, descriptor));

function createSocket(vm: Runtime, isIpv6: boolean, isStream: boolean, reusesAddress: boolean): number {
  const type = isStream ? SocketType.stream : SocketType.datagram;
  const socket = systemOf(vm).socket(isIpv6 ? Family.ipv6 : Family.ipv4, type);
  if (reusesAddress) socket.setOption(SocketOption.reuseAddress, 1);
  return descriptors(vm).add(socket);
}

/** The library's timeouts are negative for none. */
export const limitOf = (timeout: number | bigint): number => (timeout < 0 ? Number.POSITIVE_INFINITY : Number(timeout));

/** Tells whether the socket has connected in time, and throws why it cannot. */
function* finishConnect(thread: Thread, socket: Socket, milliseconds: number): Steps<boolean> {
  const outcome = yield* waitUntil(thread, [socket], () => socket.events(Poll.out) !== Poll.none, milliseconds);
  if (outcome !== "ready" || !socket.isOpen) return false;
  socket.checkError();
  if (socket.events(Poll.out) & Poll.hangUp) throw new SystemError("ENOTCONN");
  return true;
}

/** Returns 1 or an `IoStatus`. */
export function* connect(thread: Thread, socket: Socket, target: Endpoint | SocketPath): Steps<number> {
  if (yield* settle(thread, socket.connect(target))) return 1;
  // The library expects a Unix-domain socket to connect at once, as the kernel's does.
  if (!socket.isBlocking && socket.family !== Family.unix) return IoStatus.unavailable;
  return (yield* finishConnect(thread, socket, Number.POSITIVE_INFINITY)) ? 1 : IoStatus.interrupted;
}

/** Puts a new connection in the `FileDescriptor` `into`, and returns it or an `IoStatus`. */
export function* accept(thread: Thread, server: Socket, into: Ref): Steps<Socket | number> {
  const { vm } = thread;
  const descriptor = thread.handle(into);
  const fd = yield* performDelivered(thread, server, () => {
    const socket = server.accept();
    return socket === undefined ? WOULD_BLOCK : descriptors(vm).add(socket);
  });
  if (fd < 0) return fd;
  vm.objects.setInt(descriptor.ref, DescriptorField.fd, fd);
  return socketAt(vm, fd);
}

const optionOf = (level: number, name: number): SocketOption => (level << 8) | name;

const net = (): NativeTable =>
  staticNatives(NET, {
    "initIDs()V": () => {},
    "isIPv6Available0()Z": usesIpv6,
    "isReusePortAvailable0()Z": ({ vm }) => hasKernel(vm),
    // Exclusive binding and shutting down before a close concern only Windows.
    "isExclusiveBindAvailable()I": () => -1,
    "shouldShutdownWriteBeforeClose0()Z": () => false,
    "pollinValue()S": () => Poll.in,
    "polloutValue()S": () => Poll.out,
    "pollerrValue()S": () => Poll.error,
    "pollhupValue()S": () => Poll.hangUp,
    "pollnvalValue()S": () => Poll.invalid,
    "pollconnValue()S": () => Poll.out,

    "socket0(ZZZZ)I": ({ vm }, isIpv6, isStream, reusesAddress) => createSocket(vm, isIpv6, isStream, reusesAddress),
    "bind0(Ljava/io/FileDescriptor;ZZLjava/net/InetAddress;I)V": (thread, fd, _ipv6, _exclusive, address, port) =>
      settle(thread, socketOf(thread.vm, fd).bind(endpointAt(thread.vm, address, port))),
    "listen(Ljava/io/FileDescriptor;I)V": (thread, fd, backlog) =>
      settle(thread, socketOf(thread.vm, fd).listen(backlog)),
    "connect0(ZLjava/io/FileDescriptor;Ljava/net/InetAddress;I)I": (thread, _, fd, address, port) =>
      connect(thread, socketOf(thread.vm, fd), endpointAt(thread.vm, address, port)),
    "pollConnect(Ljava/io/FileDescriptor;J)Z": (thread, fd, timeout) =>
      finishConnect(thread, socketOf(thread.vm, fd), limitOf(timeout)),
    "shutdown(Ljava/io/FileDescriptor;I)V": ({ vm }, fd, how) => {
      if (how !== Shutdown.output) socketOf(vm, fd).shutDown("input");
      if (how !== Shutdown.input) socketOf(vm, fd).shutDown("output");
    },

    "localPort(Ljava/io/FileDescriptor;)I": ({ vm }, fd) => socketOf(vm, fd).local.port,
    "remotePort(Ljava/io/FileDescriptor;)I": ({ vm }, fd) => socketOf(vm, fd).remote.port,
    "localInetAddress(Ljava/io/FileDescriptor;)Ljava/net/InetAddress;": (thread, fd) =>
      createInetAddress(thread, socketOf(thread.vm, fd).local),
    "remoteInetAddress(Ljava/io/FileDescriptor;)Ljava/net/InetAddress;": (thread, fd) =>
      createInetAddress(thread, socketOf(thread.vm, fd).remote),
    "getIntOption0(Ljava/io/FileDescriptor;ZII)I": ({ vm }, fd, _, level, name) =>
      socketOf(vm, fd).getOption(optionOf(level, name)),
    "setIntOption0(Ljava/io/FileDescriptor;ZIIIZ)V": ({ vm }, fd, _, level, name, value) =>
      socketOf(vm, fd).setOption(optionOf(level, name), value),

    *"poll(Ljava/io/FileDescriptor;IJ)I"(thread, fd, wanted, timeout) {
      const file = fileOf(thread.vm, fd);
      yield* waitUntil(thread, [file], () => file.events(wanted) !== Poll.none, limitOf(timeout));
      return file.events(wanted);
    },
    "available(Ljava/io/FileDescriptor;)I": ({ vm }, fd) => fileOf(vm, fd).available(),
    "sendOOB(Ljava/io/FileDescriptor;B)I": (thread, fd, byte) => {
      const socket = socketOf(thread.vm, fd);
      return perform(thread, socket, Poll.out, () => socket.sendUrgent(byte));
    },
  });

function* acceptFromInternet(thread: Thread, fd: Ref, into: Ref, addresses: Ref): Steps<number> {
  const { vm } = thread;
  const array = thread.handle(addresses);
  const socket = yield* accept(thread, socketOf(vm, fd), into);
  if (typeof socket === "number") return socket;
  const { remote } = socket;
  const address = yield* createInetAddress(thread, remote);
  const peer = yield* construct(thread, NEW_INET_SOCKET_ADDRESS, address, remote.port);
  vm.objects.setElement(array.ref, 0, peer);
  return 1;
}

function extendedOptions(): NativeTable {
  const get = (option: SocketOption) => (thread: Thread, fd: number) => socketAt(thread.vm, fd).getOption(option);
  const set = (option: SocketOption) => (thread: Thread, fd: number, value: number | boolean) =>
    socketAt(thread.vm, fd).setOption(option, Number(value));
  return staticNatives("jdk/net/LinuxSocketOptions", {
    "keepAliveOptionsSupported0()Z": () => true,
    "getTcpKeepAliveProbes0(I)I": get(SocketOption.keepCount),
    "getTcpKeepAliveTime0(I)I": get(SocketOption.keepIdle),
    "getTcpKeepAliveIntvl0(I)I": get(SocketOption.keepInterval),
    "setTcpKeepAliveProbes0(II)V": set(SocketOption.keepCount),
    "setTcpKeepAliveTime0(II)V": set(SocketOption.keepIdle),
    "setTcpKeepAliveIntvl0(II)V": set(SocketOption.keepInterval),
    "quickAckSupported0()Z": ({ vm }) => hasKernel(vm),
    "getQuickAck0(I)Z": (thread, fd) => get(SocketOption.quickAck)(thread, fd) !== 0,
    "setQuickAck0(IZ)V": set(SocketOption.quickAck),
    "incomingNapiIdSupported0()Z": ({ vm }) => hasKernel(vm),
    "getIncomingNapiId0(I)I": get(SocketOption.incomingNapiId),
    "getSoPeerCred0(I)J": ({ vm }, fd) => {
      const socket = socketAt(vm, fd);
      if (!socket.isConnected) throw exception("java/net/SocketException", "Socket is not connected");
      const { user, group } = socket.peerCredentials();
      return (BigInt(user) << 32n) | BigInt(group >>> 0);
    },
  });
}

export const socketNatives = (): NativeTable[] => [
  ...reporting(
    asSocketException,
    net(),
    extendedOptions(),
    staticNatives("sun/nio/ch/UnixAsynchronousSocketChannelImpl", {
      "checkConnect(I)V": ({ vm }, fd) => socketAt(vm, fd).checkError(),
    }),
  ),
  ...reporting(
    asIoException,
    staticNatives(NET, {
      "accept(Ljava/io/FileDescriptor;Ljava/io/FileDescriptor;[Ljava/net/InetSocketAddress;)I": acceptFromInternet,
    }),
  ),
  ...reporting(
    asReadException,
    staticNatives("sun/nio/ch/SocketDispatcher", {
      "read0(Ljava/io/FileDescriptor;JI)I": read,
      "readv0(Ljava/io/FileDescriptor;JI)J": readVector,
    }),
  ),
];
