// What Unix adds to the natives of sockets, and its words for their failures.
import { SocketOption } from "../../../host/net/socket.ts";
import type { ErrorCode } from "../../../host/posix/errors.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import { descriptors, hasKernel, settle } from "../../io/descriptors.ts";
import { asIoException, type Report, reporting } from "../../io/system-errors.ts";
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
  optionGetter,
  optionSetter,
  resetOr,
  socketAt,
  socketOf,
  socketReadTable,
  socketTable,
} from "../../net/sockets.ts";
import { tooLongOr, unixSocketTable } from "../../net/unix-sockets.ts";

export const LINUX_OPTIONS = "jdk/net/LinuxSocketOptions";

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

const optionOf = (level: number, name: number): SocketOption => (level << 8) | name;

const net = (): NativeTable =>
  staticNatives(NET, {
    "isReusePortAvailable0()Z": ({ vm }) => hasKernel(vm),
    // Exclusive binding and shutting down before a close concern only Windows.
    "isExclusiveBindAvailable()I": () => -1,
    "shouldShutdownWriteBeforeClose0()Z": () => false,
    "canUseIPv6OptionsWithIPv4LocalAddress0()Z": () => true,

    "socket0(ZZZZ)I": ({ vm }, isIpv6, isStream, reusesAddress) => {
      const socket = createSocket(vm, isIpv6, isStream);
      if (reusesAddress) socket.setOption(SocketOption.reuseAddress, 1);
      return descriptors(vm).add(socket);
    },
    "bind0(Ljava/io/FileDescriptor;ZZLjava/net/InetAddress;I)V": (thread, fd, _ipv6, _exclusive, address, port) =>
      settle(thread, socketOf(thread.vm, fd).bind(endpointAt(thread.vm, address, port))),
    "getIntOption0(Ljava/io/FileDescriptor;ZII)I": ({ vm }, fd, _, level, name) =>
      socketOf(vm, fd).getOption(optionOf(level, name)),
    "setIntOption0(Ljava/io/FileDescriptor;ZIIIZ)V": ({ vm }, fd, _, level, name, value) =>
      socketOf(vm, fd).setOption(optionOf(level, name), value),
  });

const extendedOptions = (): NativeTable =>
  staticNatives(LINUX_OPTIONS, {
    "keepAliveOptionsSupported0()Z": () => true,
    "quickAckSupported0()Z": ({ vm }) => hasKernel(vm),
    "getQuickAck0(I)Z": (thread, fd) => optionGetter(SocketOption.quickAck)(thread, fd) !== 0,
    "setQuickAck0(IZ)V": optionSetter(SocketOption.quickAck),
    "incomingNapiIdSupported0()Z": ({ vm }) => hasKernel(vm),
    "getIncomingNapiId0(I)I": optionGetter(SocketOption.incomingNapiId),
    "getSoPeerCred0(I)J": ({ vm }, fd) => {
      const socket = socketAt(vm, fd);
      if (!socket.isConnected) throw exception("java/net/SocketException", "Socket is not connected");
      const { user, group } = socket.peerCredentials();
      return (BigInt(user) << 32n) | BigInt(group >>> 0);
    },
  });

export const socketNatives = (): NativeTable[] => [
  socketAddressTable(),
  staticNatives("sun/nio/ch/UnixDomainSockets", { "init()Z": () => true }),
  ...reporting(
    asSocketException,
    socketTable(),
    net(),
    keepAliveTable(LINUX_OPTIONS),
    extendedOptions(),
    staticNatives("sun/nio/ch/UnixAsynchronousSocketChannelImpl", {
      "checkConnect(I)V": ({ vm }, fd) => socketAt(vm, fd).checkError(),
    }),
  ),
  ...reporting(asIoException, acceptTable()),
  ...reporting(resetOr(asIoException), socketReadTable()),
  ...reporting(tooLongOr(asSocketException), unixSocketTable()),
  ...reporting(unreachableOr(asSocketException), multicastTable(), datagramChannelTable()),
  ...reporting(unreachableOr(asIoException), datagramDispatcherTable()),
];
