// Unix-domain sockets, and a socket that the process inherited as its standard input.
import { NULL, type Ref } from "../../../heap/layout.ts";
import { Family } from "../../../host/net/addresses.ts";
import { type SocketPath, SocketType } from "../../../host/net/socket.ts";
import { systemErrorOf } from "../../../host/posix/errors.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { descriptors, IoStatus, settle, systemOf, waitUntil } from "../../io/descriptors.ts";
import { asIoException, type Report, reporting } from "../../io/system-errors.ts";
import { createInetAddress } from "./inet-addresses.ts";
import { accept, asSocketException, connect, socketAt, socketOf } from "./sockets.ts";

/** `InheritedChannel`'s own numbers. */
enum Inherited {
  unknown = -1,
  stream = 1,
  datagram = 2,
  ipv4 = 1,
  ipv6 = 2,
  unix = 3,
}

/** How often a socket tries again to get into a server's full backlog, in milliseconds. */
const CONNECT_RETRY = 5;

const asUnixSocketException: Report = (error, thread) =>
  error.code === "ENAMETOOLONG"
    ? exception("java/net/SocketException", "Unix domain path too long")
    : asSocketException(error, thread);

function pathIn(vm: Runtime, bytes: Ref): SocketPath {
  const name = Buffer.from(vm.objects.bytes(bytes));
  return { name, file: vm.surroundings.resolve(name) };
}

function* connectToPath(thread: Thread, fd: Ref, path: Ref): Steps<number> {
  const [socket, target] = [socketOf(thread.vm, fd), pathIn(thread.vm, path)];
  for (;;) {
    try {
      return yield* connect(thread, socket, target);
    } catch (caught) {
      if (systemErrorOf(caught)?.code !== "EAGAIN" || !socket.isBlocking) throw caught;
    }
    const outcome = yield* waitUntil(thread, [socket], () => !socket.isOpen, CONNECT_RETRY, true);
    if (outcome !== "timeout") return IoStatus.interrupted;
  }
}

/** Makes `fd` a socket, if it is one to the kernel, and returns its type. */
function* adopt(thread: Thread, fd: number): Steps<Inherited> {
  const { vm } = thread;
  const file = descriptors(vm).get(fd);
  if (file.isBorrowed) return Inherited.unknown;
  try {
    const socket = yield* settle(thread, systemOf(vm).adoptSocket(file));
    if (socket === undefined) return Inherited.unknown;
    descriptors(vm).replace(fd, socket);
    return socket.type === SocketType.stream ? Inherited.stream : Inherited.datagram;
  } catch (caught) {
    if (systemErrorOf(caught) === undefined) throw caught;
    return Inherited.unknown;
  }
}

export const unixSocketNatives = (): NativeTable[] => [
  ...reporting(
    asUnixSocketException,
    staticNatives("sun/nio/ch/UnixDomainSockets", {
      "init()Z": () => true,
      "socket0()I": ({ vm }) => descriptors(vm).add(systemOf(vm).socket(Family.unix, SocketType.stream)),
      "bind0(Ljava/io/FileDescriptor;[B)V": (thread, fd, path) =>
        settle(thread, socketOf(thread.vm, fd).bind(pathIn(thread.vm, path))),
      "connect0(Ljava/io/FileDescriptor;[B)I": connectToPath,
      *"accept0(Ljava/io/FileDescriptor;Ljava/io/FileDescriptor;[Ljava/lang/Object;)I"(thread, fd, into, paths) {
        const { vm } = thread;
        const array = thread.handle(paths);
        const socket = yield* accept(thread, socketOf(vm, fd), into);
        if (typeof socket === "number") return socket;
        vm.objects.setElement(array.ref, 0, vm.objects.byteArrayOf(socket.peerPath));
        return 1;
      },
      "localAddress0(Ljava/io/FileDescriptor;)[B": ({ vm }, fd) => vm.objects.byteArrayOf(socketOf(vm, fd).path),
    }),
  ),
  ...reporting(
    asIoException,
    staticNatives("sun/nio/ch/InheritedChannel", {
      "initIDs()V": () => {},
      "open0(Ljava/lang/String;I)I": ({ vm }, path, flags) => descriptors(vm).open(vm.strings.text(path), flags),
      "close0(I)V": ({ vm }, fd) => descriptors(vm).close(fd),
      "dup(I)I": ({ vm }, fd) => descriptors(vm).add(descriptors(vm).get(fd)),
      "dup2(II)V": ({ vm }, from, to) => {
        // A standard stream that was never used has to be closed too.
        descriptors(vm).find(to);
        descriptors(vm).replace(to, descriptors(vm).get(from));
      },
      "soType0(I)I": adopt,
      "addressFamily(I)I": ({ vm }, fd) => {
        const { family } = socketAt(vm, fd);
        return family === Family.unix ? Inherited.unix : family === Family.ipv4 ? Inherited.ipv4 : Inherited.ipv6;
      },
      "isConnected(I)Z": ({ vm }, fd) => socketAt(vm, fd).isConnected,
      "inetPeerAddress0(I)Ljava/net/InetAddress;": (thread, fd) => {
        const socket = socketAt(thread.vm, fd);
        return socket.isConnected ? createInetAddress(thread, socket.remote) : NULL;
      },
      "peerPort0(I)I": ({ vm }, fd) => socketAt(vm, fd).remote.port,
      "unixPeerAddress0(I)[B": ({ vm }, fd) => vm.objects.byteArrayOf(socketAt(vm, fd).peerPath),
    }),
  ),
];
