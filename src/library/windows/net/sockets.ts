// What Windows adds to the natives of sockets, and the call that each native names when it fails.
import { Family } from "../../../host/net/addresses.ts";
import { type Socket, SocketOption, SocketType } from "../../../host/net/socket.ts";
import { attempt, succeeds } from "../../../host/posix/errors.ts";
import { fromWinsockOption } from "../../../host/win32/sockets.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { vectorAt, write } from "../../io/channels.ts";
import { andThen, descriptors, settle, systemOf } from "../../io/descriptors.ts";
import { ioException, type Report, reporting } from "../../io/system-errors.ts";
import { nativeBytes } from "../../natives/native-memory.ts";
import {
  datagramChannelTable,
  datagramDispatcherTable,
  multicastTable,
  socketAddressTable,
  unreachableOr,
} from "../../net/datagrams.ts";
import { endpointAt } from "../../net/inet-addresses.ts";
import {
  acceptTable,
  createSocket,
  keepAliveTable,
  NET,
  resetOr,
  socketOf,
  socketReadTable,
  socketTable,
} from "../../net/sockets.ts";
import { tooLongOr, unixSocketTable } from "../../net/unix-sockets.ts";
import { failureOf, inSystemWords, reportingEach } from "./failures.ts";

export const WINDOWS_OPTIONS = "jdk/net/WindowsSocketOptions";

/** The bits of IP_TOS that a program may set. */
const TYPE_OF_SERVICE = 0xfe;

/** Whether the system has a kind of socket, and lets `use` be done with it. */
const supports = (vm: Runtime, family: Family, use: (socket: Socket) => unknown = () => {}): boolean =>
  succeeds(() => {
    const socket = systemOf(vm).socket(family, SocketType.stream).retain();
    try {
      use(socket);
    } finally {
      socket.release();
    }
  });

/** Windows keeps no traffic class, and a type of service only in some editions. */
function getOption(socket: Socket, option: SocketOption): number {
  if (option === SocketOption.trafficClass6) return 0;
  return option === SocketOption.typeOfService
    ? (attempt(() => socket.getOption(option)) ?? 0)
    : socket.getOption(option);
}

/** For a socket of `java.net`, which `isLenient`, some options do nothing where Windows would refuse them. */
function setOption(socket: Socket, option: SocketOption, value: number, isLenient: boolean): void {
  if (option === SocketOption.trafficClass6) return;
  if (!isLenient) socket.setOption(option, value);
  else if (option === SocketOption.typeOfService) attempt(() => socket.setOption(option, value & TYPE_OF_SERVICE));
  else if (option !== SocketOption.reuseAddress || !socket.getOption(SocketOption.exclusiveAddress))
    socket.setOption(option, value);
}

const net = (): NativeTable =>
  staticNatives(NET, {
    "isReusePortAvailable0()Z": () => false,
    "isExclusiveBindAvailable()I": () => 1,
    "shouldShutdownWriteBeforeClose0()Z": () => true,
    "canUseIPv6OptionsWithIPv4LocalAddress0()Z": () => false,

    // Windows lets a server bind again without SO_REUSEADDR, which there would let it take a port that is in use.
    "socket0(ZZZZ)I": ({ vm }, isIpv6, isStream) => descriptors(vm).add(createSocket(vm, isIpv6, isStream)),
    "bind0(Ljava/io/FileDescriptor;ZZLjava/net/InetAddress;I)V": (thread, fd, _, isExclusive, address, port) => {
      const socket = socketOf(thread.vm, fd);
      if (isExclusive && !socket.getOption(SocketOption.reuseAddress))
        attempt(() => socket.setOption(SocketOption.exclusiveAddress, 1));
      return settle(thread, socket.bind(endpointAt(thread.vm, address, port)));
    },
    "getIntOption0(Ljava/io/FileDescriptor;ZII)I": ({ vm }, fd, _, level, name) =>
      getOption(socketOf(vm, fd), fromWinsockOption(level, name)),
    "setIntOption0(Ljava/io/FileDescriptor;ZIIIZ)V": ({ vm }, fd, isLenient, level, name, value) =>
      setOption(socketOf(vm, fd), fromWinsockOption(level, name), value, isLenient),
    "discardOOB(Ljava/io/FileDescriptor;)Z": ({ vm }, fd) => socketOf(vm, fd).discardUrgent(),
  });

const socketDispatcher = (): NativeTable =>
  staticNatives("sun/nio/ch/SocketDispatcher", {
    "write0(Ljava/io/FileDescriptor;JI)I": (thread, fd, at, length) =>
      write(thread, socketOf(thread.vm, fd), [nativeBytes(thread.vm, at, length)]),
    "writev0(Ljava/io/FileDescriptor;JI)J": (thread, fd, at, count) =>
      andThen(write(thread, socketOf(thread.vm, fd), vectorAt(thread.vm, at, count)), BigInt),
    "close0(I)V": ({ vm }, fd) => descriptors(vm).close(fd),
  });

const asWriteException: Report = (error, thread) =>
  error.code === "ECONNRESET" ? ioException("Connection reset by peer") : inSystemWords("Write failed")(error, thread);

export const asOptionException: Report = (error, thread) =>
  error.code === "ENOPROTOOPT"
    ? exception("UnsupportedOperationException", "unsupported socket option")
    : inSystemWords(error.message, "java/net/SocketException")(error, thread);

export function socketNatives(): NativeTable[] {
  const [getsockname, getsockopt, setsockopt] = ["getsockname", "getsockopt", "setsockopt"].map(failureOf);
  const [receiving, sending] = ["WSARecv failed", "WSASend failed"].map((words) => unreachableOr(inSystemWords(words)));
  const reports: Record<string, Report> = {
    socket0: failureOf("socket"),
    bind0: failureOf("bind"),
    listen: failureOf("listen"),
    connect0: failureOf("connect"),
    accept: inSystemWords("Accept failed"),
    pollConnect: getsockopt,
    shutdown: failureOf("shutdown"),
    localPort: getsockname,
    remotePort: getsockname,
    localInetAddress: getsockname,
    remoteInetAddress: getsockname,
    poll: failureOf("select"),
    available: failureOf("ioctlsocket"),
    getIntOption0: getsockopt,
    setIntOption0: failureOf("setsocketopt"),
    joinOrDrop4: failureOf("setsocketopt"),
    joinOrDrop6: setsockopt,
    blockOrUnblock4: setsockopt,
    blockOrUnblock6: failureOf("setsocketopt to block or unblock source"),
    setInterface4: setsockopt,
    setInterface6: setsockopt,
    getInterface4: getsockopt,
    getInterface6: getsockopt,
    disconnect0: failureOf("connect"),
    receive0: unreachableOr(failureOf("recvfrom")),
    send0: unreachableOr(failureOf("sendto")),
  };
  return [
    socketAddressTable(),
    staticNatives("sun/nio/ch/UnixDomainSockets", { "init()Z": ({ vm }) => supports(vm, Family.unix) }),
    staticNatives(WINDOWS_OPTIONS, {
      "keepAliveOptionsSupported0()Z": ({ vm }) =>
        supports(vm, Family.ipv4, (socket) =>
          [SocketOption.keepIdle, SocketOption.keepCount, SocketOption.keepInterval].map((option) =>
            socket.getOption(option),
          ),
        ),
    }),
    ...[socketTable(), net(), acceptTable(), multicastTable(), datagramChannelTable()].flatMap((table) =>
      reportingEach(table, reports),
    ),
    ...reportingEach(unixSocketTable(), {
      socket0: failureOf("WSASocketW"),
      bind0: tooLongOr(reports.bind0),
      connect0: tooLongOr(reports.connect0),
      accept0: reports.accept,
    }),
    ...reporting(resetOr(inSystemWords("Read failed")), socketReadTable()),
    ...reporting(asWriteException, socketDispatcher()),
    ...reportingEach(datagramDispatcherTable(), {
      read0: receiving,
      readv0: receiving,
      write0: sending,
      writev0: sending,
    }),
    ...reporting(asOptionException, keepAliveTable(WINDOWS_OPTIONS)),
  ];
}
