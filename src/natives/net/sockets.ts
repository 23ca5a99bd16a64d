// `sun.nio.ch.Net`, on which both `java.net`'s sockets and the channels stand.
import type { Ref } from "../../heap/layout.ts";
import { type Endpoint, Family } from "../../host/net/addresses.ts";
import { DatagramSocket } from "../../host/net/datagram-socket.ts";
import { Socket, SocketOption } from "../../host/net/socket.ts";
import { StreamSocket } from "../../host/net/stream-socket.ts";
import { type ErrorCode, SystemError } from "../../host/posix/errors.ts";
import { Poll, WOULD_BLOCK } from "../../host/posix/open-file.ts";
import { exception } from "../../runtime/exceptions.ts";
import { construct } from "../../runtime/library-calls.ts";
import { type NativeTable, staticNatives } from "../../runtime/natives.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/thread.ts";
import { read, readVector } from "../io/channels.ts";
import {
  descriptors,
  fdOf,
  fileOf,
  hasLibc,
  IoStatus,
  libcOf,
  performDelivered,
  waitUntil,
} from "../io/descriptors.ts";
import { asIoException, type Report, reporting } from "../io/system-errors.ts";
import { createInetAddress, endpointAt, usesIpv6 } from "./inet-addresses.ts";

export const NET = "sun/nio/ch/Net";

enum Shutdown {
  input,
  output,
}

const EXCEPTIONS: Partial<Record<ErrorCode, string>> = {
  ECONNREFUSED: "ConnectException",
  ETIMEDOUT: "ConnectException",
  ENOTCONN: "ConnectException",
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

/** The socket of one kind behind a descriptor's number. */
export function socketAt<Kind>(vm: Runtime, fd: number, kind: abstract new (...args: never[]) => Kind): Kind {
  const file = descriptors(vm).get(fd);
  if (!(file instanceof kind)) throw new SystemError(file instanceof Socket ? "ENOTSUP" : "ENOTSOCK");
  return file;
}

export const socketOf = (vm: Runtime, descriptor: Ref): Socket => socketAt(vm, fdOf(vm, descriptor), Socket);
export const streamSocketOf = (vm: Runtime, descriptor: Ref): StreamSocket =>
  socketAt(vm, fdOf(vm, descriptor), StreamSocket);

export function createSocket(vm: Runtime, isIpv6: boolean, isStream: boolean, reusesAddress: boolean): number {
  const socket = new (isStream ? StreamSocket : DatagramSocket)(isIpv6 ? Family.ipv6 : Family.ipv4, libcOf(vm));
  socket.setOption(SocketOption.reuseAddress, Number(reusesAddress));
  return descriptors(vm).add(socket);
}

export function* bind(thread: Thread, socket: Socket, endpoint: Endpoint): Steps {
  const binding = socket.bind(endpoint);
  if (binding !== undefined) yield* thread.vm.scheduler.await(thread, binding);
}

/** The library's timeouts are negative for none. */
export const limitOf = (timeout: number | bigint): number => (timeout < 0 ? Number.POSITIVE_INFINITY : Number(timeout));

/** Tells whether the socket has connected in time, and throws why it cannot. */
export function* finishConnect(thread: Thread, socket: StreamSocket, milliseconds: number): Steps<boolean> {
  const outcome = yield* waitUntil(thread, [socket], () => !socket.isConnecting || !socket.isOpen, milliseconds);
  if (outcome !== "ready" || !socket.isOpen) return false;
  socket.checkError();
  if (!socket.isConnected) throw new SystemError("ENOTCONN");
  return true;
}

/** Returns 1 or an `IoStatus`. */
export function* connect(thread: Thread, socket: StreamSocket, target: Endpoint | string): Steps<number> {
  socket.connect(target);
  // The kernel connects a Unix-domain socket at once.
  if (!socket.isBlocking && typeof target !== "string") return IoStatus.unavailable;
  return (yield* finishConnect(thread, socket, Number.POSITIVE_INFINITY)) ? 1 : IoStatus.interrupted;
}

/** Puts a new connection in the `FileDescriptor` `into`, and returns it or an `IoStatus`. */
export function* accept(thread: Thread, server: StreamSocket, into: Ref): Steps<StreamSocket | number> {
  const { vm } = thread;
  const descriptor = thread.handle(into);
  const fd = yield* performDelivered(thread, server, () => {
    const socket = server.accept();
    return socket === undefined ? WOULD_BLOCK : descriptors(vm).add(socket);
  });
  if (fd < 0) return fd;
  vm.objects.setInt(descriptor.ref, "fd", fd);
  return socketAt(vm, fd, StreamSocket);
}

const optionOf = (level: number, name: number): SocketOption => (level << 8) | name;

const net = (): NativeTable =>
  staticNatives(NET, {
    "initIDs()V": () => {},
    "isIPv6Available0()Z": usesIpv6,
    "isReusePortAvailable0()Z": ({ vm }) => hasLibc(vm),
    // These two concern Windows.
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
      bind(thread, socketOf(thread.vm, fd), endpointAt(thread.vm, address, port)),
    "listen(Ljava/io/FileDescriptor;I)V": (thread, fd, backlog) =>
      thread.vm.scheduler.await(thread, streamSocketOf(thread.vm, fd).listen(backlog)),
    *"connect0(ZLjava/io/FileDescriptor;Ljava/net/InetAddress;I)I"(thread, _, fd, address, port) {
      const { vm } = thread;
      const [socket, target] = [socketOf(vm, fd), endpointAt(vm, address, port)];
      if (!(socket instanceof DatagramSocket)) return yield* connect(thread, streamSocketOf(vm, fd), target);
      yield* vm.scheduler.await(thread, socket.connect(target));
      return 1;
    },
    "pollConnect(Ljava/io/FileDescriptor;J)Z": (thread, fd, timeout) =>
      finishConnect(thread, streamSocketOf(thread.vm, fd), limitOf(timeout)),
    "shutdown(Ljava/io/FileDescriptor;I)V": ({ vm }, fd, how) => {
      if (how !== Shutdown.output) streamSocketOf(vm, fd).shutDownInput();
      if (how !== Shutdown.input) streamSocketOf(vm, fd).shutDownOutput();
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
    "sendOOB(Ljava/io/FileDescriptor;B)I": ({ vm }, fd, byte) => {
      streamSocketOf(vm, fd).sendUrgent(byte);
      return 1;
    },
  });

function* acceptFromInternet(thread: Thread, fd: Ref, into: Ref, addresses: Ref): Steps<number> {
  const { vm } = thread;
  const array = thread.handle(addresses);
  const socket = yield* accept(thread, streamSocketOf(vm, fd), into);
  if (typeof socket === "number") return socket;
  const { remote } = socket;
  const address = yield* createInetAddress(thread, remote);
  const peer = yield* construct(
    thread,
    "java/net/InetSocketAddress",
    "(Ljava/net/InetAddress;I)V",
    address,
    remote.port,
  );
  vm.objects.setElement(array.ref, 0, peer);
  return 1;
}

function extendedOptions(): NativeTable {
  const get = (option: SocketOption) => (thread: Thread, fd: number) =>
    socketAt(thread.vm, fd, Socket).getOption(option);
  const set = (option: SocketOption) => (thread: Thread, fd: number, value: number | boolean) =>
    socketAt(thread.vm, fd, Socket).setOption(option, Number(value));
  return staticNatives("jdk/net/LinuxSocketOptions", {
    "keepAliveOptionsSupported0()Z": () => true,
    "getTcpKeepAliveProbes0(I)I": get(SocketOption.keepCount),
    "getTcpKeepAliveTime0(I)I": get(SocketOption.keepIdle),
    "getTcpKeepAliveIntvl0(I)I": get(SocketOption.keepInterval),
    "setTcpKeepAliveProbes0(II)V": set(SocketOption.keepCount),
    "setTcpKeepAliveTime0(II)V": set(SocketOption.keepIdle),
    "setTcpKeepAliveIntvl0(II)V": set(SocketOption.keepInterval),
    "quickAckSupported0()Z": ({ vm }) => hasLibc(vm),
    "getQuickAck0(I)Z": (thread, fd) => get(SocketOption.quickAck)(thread, fd) !== 0,
    "setQuickAck0(IZ)V": set(SocketOption.quickAck),
    "incomingNapiIdSupported0()Z": ({ vm }) => hasLibc(vm),
    "getIncomingNapiId0(I)I": get(SocketOption.incomingNapiId),
    "getSoPeerCred0(I)J": ({ vm }, fd) => {
      const socket = socketAt(vm, fd, StreamSocket);
      if (!socket.isConnected) throw exception("java/net/SocketException", "Socket is not connected");
      const [, user, group] = socket.kernelOption(SocketOption.peerCredentials);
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
      "checkConnect(I)V": ({ vm }, fd) => socketAt(vm, fd, Socket).checkError(),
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
