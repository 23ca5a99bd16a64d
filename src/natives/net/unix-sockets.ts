// Unix-domain sockets, and a socket that the process inherited as its standard input.
import { NULL, type Ref } from "../../heap/layout.ts";
import { Family } from "../../host/net/addresses.ts";
import { StreamSocket } from "../../host/net/stream-socket.ts";
import { systemErrorOf } from "../../host/posix/errors.ts";
import { bytesOfText, textOfBytes } from "../../host/posix/file-system.ts";
import { SpecialFile } from "../../host/posix/special-file.ts";
import { exception } from "../../runtime/exceptions.ts";
import { type NativeTable, staticNatives } from "../../runtime/natives.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/thread.ts";
import { descriptors, libcOf } from "../io/descriptors.ts";
import { asIoException, type Report, reporting } from "../io/system-errors.ts";
import { createInetAddress } from "./inet-addresses.ts";
import { accept, asSocketException, connect, socketAt, streamSocketOf } from "./sockets.ts";

/** `InheritedChannel`'s own numbers. */
enum Inherited {
  unknown = -1,
  stream = 1,
  ipv4 = 1,
  ipv6 = 2,
  unix = 3,
}

const asUnixSocketException: Report = (error, thread) =>
  error.code === "ENAMETOOLONG"
    ? exception("java/net/SocketException", "Unix domain path too long")
    : asSocketException(error, thread);

const pathIn = (vm: Runtime, bytes: Ref): string => textOfBytes(vm.objects.bytes(bytes));
/** Node does not tell a peer's path, and few peers have one. */
const unnamed = (vm: Runtime): Ref => vm.objects.byteArrayOf(new Uint8Array(0));

/** Makes `fd` a socket, if it is one to the kernel, and returns its type. */
function* adopt(thread: Thread, fd: number): Steps<Inherited> {
  const { vm } = thread;
  const file = descriptors(vm).get(fd);
  if (!(file instanceof SpecialFile && file.status.isSocket()) || file.isBorrowed) return Inherited.unknown;
  try {
    descriptors(vm).replace(fd, yield* vm.scheduler.await(thread, StreamSocket.adopt(file.hostFd, libcOf(vm))));
    return Inherited.stream;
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
      "socket0()I": ({ vm }) => descriptors(vm).add(new StreamSocket(Family.unix, libcOf(vm))),
      "bind0(Ljava/io/FileDescriptor;[B)V": ({ vm }, fd, path) =>
        streamSocketOf(vm, fd).bindToPath(pathIn(vm, path), vm.surroundings.resolve(pathIn(vm, path))),
      "connect0(Ljava/io/FileDescriptor;[B)I": (thread, fd, path) =>
        connect(thread, streamSocketOf(thread.vm, fd), thread.vm.surroundings.resolve(pathIn(thread.vm, path))),
      *"accept0(Ljava/io/FileDescriptor;Ljava/io/FileDescriptor;[Ljava/lang/Object;)I"(thread, fd, into, paths) {
        const { vm } = thread;
        vm.objects.setElement(paths, 0, unnamed(vm));
        const socket = yield* accept(thread, streamSocketOf(vm, fd), into);
        return typeof socket === "number" ? socket : 1;
      },
      "localAddress0(Ljava/io/FileDescriptor;)[B": ({ vm }, fd) =>
        vm.objects.byteArrayOf(bytesOfText(streamSocketOf(vm, fd).path)),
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
        const { family } = socketAt(vm, fd, StreamSocket);
        return family === Family.unix ? Inherited.unix : family === Family.ipv4 ? Inherited.ipv4 : Inherited.ipv6;
      },
      "isConnected(I)Z": ({ vm }, fd) => socketAt(vm, fd, StreamSocket).isConnected,
      "inetPeerAddress0(I)Ljava/net/InetAddress;": (thread, fd) => {
        const socket = socketAt(thread.vm, fd, StreamSocket);
        return socket.isConnected ? createInetAddress(thread, socket.remote) : NULL;
      },
      "peerPort0(I)I": ({ vm }, fd) => socketAt(vm, fd, StreamSocket).remote.port,
      "unixPeerAddress0(I)[B": ({ vm }) => unnamed(vm),
    }),
  ),
];
