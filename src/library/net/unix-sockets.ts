// Unix-domain sockets, which Windows has too.
import type { Ref } from "../../heap/layout.ts";
import { Family } from "../../host/net/addresses.ts";
import { type SocketPath, SocketType } from "../../host/net/socket.ts";
import { systemErrorOf } from "../../host/posix/errors.ts";
import { type NativeTable, staticNatives } from "../../runtime/natives.ts";
import { exception } from "../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { descriptors, IoStatus, settle, systemOf, waitUntil } from "../io/descriptors.ts";
import type { Report } from "../io/system-errors.ts";
import { accept, connect, socketOf } from "./sockets.ts";

/** How often a socket tries again to get into a server's full backlog, in milliseconds. */
const CONNECT_RETRY = 5;

export const tooLongOr =
  (otherwise: Report): Report =>
  (error, thread) =>
    error.code === "ENAMETOOLONG"
      ? exception("java/net/SocketException", "Unix domain path too long")
      : otherwise(error, thread);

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

export const unixSocketTable = (): NativeTable =>
  staticNatives("sun/nio/ch/UnixDomainSockets", {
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
  });
