// `sun.nio.ch.Net`, on which both `java.net`'s sockets and the channels stand. A platform adds its own natives to the
// tables of this folder, and decides how their failures are reported.
import type { Ref } from "../../heap/layout.ts";
import { type Endpoint, Family } from "../../host/net/addresses.ts";
import { Socket, SocketOption, type SocketPath, SocketType } from "../../host/net/socket.ts";
import { SystemError } from "../../host/posix/errors.ts";
import { Poll, WOULD_BLOCK } from "../../host/posix/open-file.ts";
import { construct } from "../../runtime/frames/library-calls.ts";
import { libraryConstructor } from "../../runtime/library/members.ts";
import { type NativeTable, staticNatives } from "../../runtime/natives.ts";
import { exception } from "../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { read, readVector } from "../io/channels.ts";
import {
  DescriptorField,
  descriptors,
  fdOf,
  fileOf,
  IoStatus,
  perform,
  performDelivered,
  settle,
  systemOf,
  waitUntil,
} from "../io/descriptors.ts";
import type { Report } from "../io/system-errors.ts";
import { createInetAddress, endpointAt, usesIpv6 } from "./inet-addresses.ts";

export const NET = "sun/nio/ch/Net";

const NEW_INET_SOCKET_ADDRESS = libraryConstructor("java/net/InetSocketAddress", "(Ljava/net/InetAddress;I)V");

enum Shutdown {
  input,
  output,
}

/** For a read, whose caller remembers that the connection was reset. */
export const resetOr =
  (otherwise: Report): Report =>
  (error, thread) =>
    error.code === "ECONNRESET"
      ? exception("sun/net/ConnectionResetException", "Connection reset")
      : otherwise(error, thread);

export function socketAt(vm: Runtime, fd: number): Socket {
  const file = descriptors(vm).get(fd);
  if (!(file instanceof Socket)) throw new SystemError("ENOTSOCK");
  return file;
}

export const socketOf = (vm: Runtime, descriptor: Ref): Socket => socketAt(vm, fdOf(vm, descriptor));

export const createSocket = (vm: Runtime, isIpv6: boolean, isStream: boolean): Socket =>
  systemOf(vm).socket(isIpv6 ? Family.ipv6 : Family.ipv4, isStream ? SocketType.stream : SocketType.datagram);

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

export function shutDown(socket: Socket, how: Shutdown): void {
  if (how !== Shutdown.output) socket.shutDown("input");
  if (how !== Shutdown.input) socket.shutDown("output");
}

export const socketTable = (): NativeTable =>
  staticNatives(NET, {
    "initIDs()V": () => {},
    "isIPv6Available0()Z": usesIpv6,
    "pollinValue()S": () => Poll.in,
    "polloutValue()S": () => Poll.out,
    "pollerrValue()S": () => Poll.error,
    "pollhupValue()S": () => Poll.hangUp,
    "pollnvalValue()S": () => Poll.invalid,
    "pollconnValue()S": () => Poll.out,

    "listen(Ljava/io/FileDescriptor;I)V": (thread, fd, backlog) =>
      settle(thread, socketOf(thread.vm, fd).listen(backlog)),
    "connect0(ZLjava/io/FileDescriptor;Ljava/net/InetAddress;I)I": (thread, _, fd, address, port) =>
      connect(thread, socketOf(thread.vm, fd), endpointAt(thread.vm, address, port)),
    "pollConnect(Ljava/io/FileDescriptor;J)Z": (thread, fd, timeout) =>
      finishConnect(thread, socketOf(thread.vm, fd), limitOf(timeout)),
    "shutdown(Ljava/io/FileDescriptor;I)V": ({ vm }, fd, how) => shutDown(socketOf(vm, fd), how),

    "localPort(Ljava/io/FileDescriptor;)I": ({ vm }, fd) => socketOf(vm, fd).local.port,
    "remotePort(Ljava/io/FileDescriptor;)I": ({ vm }, fd) => socketOf(vm, fd).remote.port,
    "localInetAddress(Ljava/io/FileDescriptor;)Ljava/net/InetAddress;": (thread, fd) =>
      createInetAddress(thread, socketOf(thread.vm, fd).local),
    "remoteInetAddress(Ljava/io/FileDescriptor;)Ljava/net/InetAddress;": (thread, fd) =>
      createInetAddress(thread, socketOf(thread.vm, fd).remote),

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

/** Apart from the rest of `Net`, since its failures are plain `IOException`s. */
export const acceptTable = (): NativeTable =>
  staticNatives(NET, {
    "accept(Ljava/io/FileDescriptor;Ljava/io/FileDescriptor;[Ljava/net/InetSocketAddress;)I": acceptFromInternet,
  });

export const socketReadTable = (): NativeTable =>
  staticNatives("sun/nio/ch/SocketDispatcher", {
    "read0(Ljava/io/FileDescriptor;JI)I": read,
    "readv0(Ljava/io/FileDescriptor;JI)J": readVector,
  });

export const optionGetter = (option: SocketOption) => (thread: Thread, fd: number) =>
  socketAt(thread.vm, fd).getOption(option);

export const optionSetter = (option: SocketOption) => (thread: Thread, fd: number, value: number | boolean) =>
  socketAt(thread.vm, fd).setOption(option, Number(value));

/** Each platform has these in a class of its own in `jdk.net`. */
export const keepAliveTable = (className: string): NativeTable =>
  staticNatives(className, {
    "getTcpKeepAliveProbes0(I)I": optionGetter(SocketOption.keepCount),
    "getTcpKeepAliveTime0(I)I": optionGetter(SocketOption.keepIdle),
    "getTcpKeepAliveIntvl0(I)I": optionGetter(SocketOption.keepInterval),
    "setTcpKeepAliveProbes0(II)V": optionSetter(SocketOption.keepCount),
    "setTcpKeepAliveTime0(II)V": optionSetter(SocketOption.keepIdle),
    "setTcpKeepAliveIntvl0(II)V": optionSetter(SocketOption.keepInterval),
  });
