// The asynchronous socket channels. The library expects overlapped operations. Here each is a call that is repeated
// whenever its socket changes, and that posts to the socket's completion port when it is done. So Windows never holds
// on to Java's memory, and a completion needs no polling.

import type { Ref } from "../../../heap/layout.ts";
import type { Socket } from "../../../host/net/socket.ts";
import { SystemError, systemErrorOf } from "../../../host/posix/errors.ts";
import { Poll, WOULD_BLOCK } from "../../../host/posix/open-file.ts";
import { Win32Code } from "../../../host/win32/errors.ts";
import { Wsa, winsockNumberOf } from "../../../host/win32/sockets.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { sizeOfVector, transferAll } from "../../io/channels.ts";
import { descriptors, IoStatus, settle } from "../../io/descriptors.ts";
import { reporting } from "../../io/system-errors.ts";
import { fromPointer, nativeBytes } from "../../natives/native-memory.ts";
import { endpointAt } from "../../net/inet-addresses.ts";
import { shutDown, socketAt } from "../../net/sockets.ts";
import { CompletionPorts } from "../nio/completion-ports.ts";
import { asWinsockIoException } from "./failures.ts";

/** `WSABUF`. */
enum WsaBuffer {
  length = 0,
  address = 8,
  size = 16,
}

/** A completion port reports these failures with Win32's codes instead of Winsock's. */
const COMPLETION_ERRORS: Partial<Record<Wsa, number>> = {
  [Wsa.ECONNRESET]: 64,
  [Wsa.ETIMEDOUT]: 121,
  [Wsa.ECONNREFUSED]: 1225,
  [Wsa.ENETUNREACH]: 1231,
  [Wsa.EHOSTUNREACH]: 1232,
  [Wsa.ECONNABORTED]: 1236,
};

/**
 * Repeats `step` until it gives a count instead of `WOULD_BLOCK`. Java knows the operation by the address `overlapped`.
 * A failure of the first step is thrown if the operation `failsAtOnce`, and posted like any other if not.
 */
function start(
  vm: Runtime,
  fd: bigint,
  overlapped: bigint,
  event: Poll,
  failsAtOnce: boolean,
  step: (socket: Socket) => number,
): IoStatus {
  const socket = socketAt(vm, Number(fd));
  const { port, key } = vm.service(CompletionPorts).associationOf("socket", fd);
  const { reactor } = vm.host.win32;
  const retry = { notify: proceed };
  const finish = (count: number, error: number): void => {
    socket.watchers.delete(proceed);
    reactor.forget(retry);
    port.post({ key, overlapped, count, error });
  };
  function advance(): void {
    const count = step(socket);
    if (count === WOULD_BLOCK) {
      socket.watchers.add(proceed);
      // A socket that has become ready since the step tells no watcher.
      if (socket.events(event) !== Poll.none) reactor.lookAt(retry, () => true);
    } else finish(count, 0);
  }
  function proceed(): void {
    try {
      if (socket.isOpen) advance();
      else finish(0, Win32Code.operationAborted);
    } catch (caught) {
      const error = systemErrorOf(caught);
      if (error === undefined) throw caught;
      finish(0, COMPLETION_ERRORS[winsockNumberOf(error)] ?? winsockNumberOf(error));
    }
  }
  if (failsAtOnce) advance();
  else proceed();
  return IoStatus.unavailable;
}

function buffersAt(vm: Runtime, pointer: bigint, count: number): Uint8Array[] {
  const first = fromPointer(vm, pointer, count * WsaBuffer.size);
  return Array.from({ length: count }, (_, i) => first + i * WsaBuffer.size).map((at) =>
    nativeBytes(vm, vm.arena.i64[(at + WsaBuffer.address) / 8], vm.arena.int(at + WsaBuffer.length)),
  );
}

function read({ vm }: Thread, fd: bigint, count: number, pointer: bigint, overlapped: bigint): IoStatus {
  const buffers = buffersAt(vm, pointer, count).filter(({ length }) => length > 0);
  return start(vm, fd, overlapped, Poll.in, true, (socket) => transferAll(buffers, (into) => socket.read(into)));
}

/** As an overlapped write does, this ends only when all is written. */
function write({ vm }: Thread, fd: bigint, count: number, pointer: bigint, overlapped: bigint): IoStatus {
  const buffers = buffersAt(vm, pointer, count);
  const size = sizeOfVector(buffers);
  let rest = count === 1 ? buffers[0] : Buffer.concat(buffers);
  return start(vm, fd, overlapped, Poll.out, true, (socket) => {
    rest = rest.subarray(Math.max(socket.write(rest), 0));
    return rest.length === 0 ? size : WOULD_BLOCK;
  });
}

function* connect(
  thread: Thread,
  fd: bigint,
  _: boolean,
  address: Ref,
  port: number,
  overlapped: bigint,
): Steps<number> {
  const { vm } = thread;
  yield* settle(thread, socketAt(vm, Number(fd)).connect(endpointAt(vm, address, port)));
  return start(vm, fd, overlapped, Poll.out, false, (socket) => {
    if (socket.events(Poll.out) === Poll.none) return WOULD_BLOCK;
    socket.checkError();
    return 0;
  });
}

/** The library has made a socket for the connection beforehand. The one that is accepted takes over its descriptor. */
function accept({ vm }: Thread, fd: bigint, into: bigint, overlapped: bigint): IoStatus {
  const placeholder = socketAt(vm, Number(into));
  return start(vm, fd, overlapped, Poll.in, false, (server) => {
    if (!placeholder.isOpen) throw new SystemError("ECONNABORTED");
    const socket = server.accept();
    if (socket === undefined) return WOULD_BLOCK;
    descriptors(vm).replace(Number(into), socket);
    return 0;
  });
}

const close = ({ vm }: Thread, fd: bigint): void => descriptors(vm).close(Number(fd));

export const asynchronousNatives = (): NativeTable[] =>
  reporting(
    asWinsockIoException,
    staticNatives("sun/nio/ch/WindowsAsynchronousSocketChannelImpl", {
      "initIDs()V": () => {},
      "connect0(JZLjava/net/InetAddress;IJ)I": connect,
      // Only a socket that `ConnectEx` or `AcceptEx` has connected needs its context updated.
      "updateConnectContext(J)V": () => {},
      "read0(JIJJ)I": read,
      "write0(JIJJ)I": write,
      "shutdown0(JI)V": ({ vm }, fd, how) => shutDown(socketAt(vm, Number(fd)), how),
      "closesocket0(J)V": close,
    }),
    staticNatives("sun/nio/ch/WindowsAsynchronousServerSocketChannelImpl", {
      "initIDs()V": () => {},
      "accept0(JJJJ)I": accept,
      "updateAcceptContext(JJ)V": () => {},
      "closesocket0(J)V": close,
    }),
  );
