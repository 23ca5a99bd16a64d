// A socket that the process inherited as its standard input.
import { NULL } from "../../../heap/layout.ts";
import { Family } from "../../../host/net/addresses.ts";
import { SocketType } from "../../../host/net/socket.ts";
import { systemErrorOf } from "../../../host/posix/errors.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { descriptors, settle, systemOf } from "../../io/descriptors.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { createInetAddress } from "../../net/inet-addresses.ts";
import { socketAt } from "../../net/sockets.ts";

/** `InheritedChannel`'s own numbers. */
enum Inherited {
  unknown = -1,
  stream = 1,
  datagram = 2,
  ipv4 = 1,
  ipv6 = 2,
  unix = 3,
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

export const inheritedChannelNatives = (): NativeTable[] =>
  reporting(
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
  );
